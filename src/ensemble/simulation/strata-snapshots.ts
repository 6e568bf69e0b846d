import type { CountState } from '../../compile/count-state.ts';
import type { System } from '../../engine/counts/system.ts';
import type { Model } from '../../model/model.ts';
import type { Strata } from '../../population/strata/strata.ts';
import type { MapFrames, StrataLayout } from '../result.ts';
import type { RunSettings } from './settings.ts';

const MOST_FRAMES = 60;
/** Unless told otherwise, snapshots are spaced so that a replicate has no more values than this. */
const USUAL_VALUES = 1e6;

/** What is recorded of single groups, patches and cells: their values in every replicate, and a map of the first. */
export class StrataSnapshots {
  readonly layout: StrataLayout | undefined;
  private readonly strata: Strata;
  private readonly frameDays: readonly number[];

  constructor(strata: Strata, model: Model, { days, snapshotEvery, record }: RunSettings) {
    const { sizes, labels, cells, kind } = strata;
    const daysEvery = (every: number): number[] =>
      Array.from({ length: Math.ceil(days / every) + 1 }, (_, i) => Math.min(days, i * every));
    const every =
      snapshotEvery ??
      Math.max(
        cells ? Math.ceil(days / MOST_FRAMES) : 1,
        Math.ceil((days * sizes.length * model.compartments.length) / USUAL_VALUES),
      );
    this.strata = strata;
    this.frameDays = daysEvery(Math.max(snapshotEvery ?? 1, Math.ceil(days / MOST_FRAMES)));
    if (kind === 'mixed' || (cells && !record.has('cells'))) return;
    const positions =
      cells &&
      Array.from(cells.cellOf, (cell) => {
        const [row, column] = [Math.floor(cell / cells.columns), cell % cells.columns];
        return [row, column, ...(cells.centreOf?.(row, column) ?? [])];
      });
    this.layout = { kind, labels, positions, sizes, days: daysEvery(every) };
  }

  /** Runs a system to its last day, and maps the infected on the way. Undefined, with no run, if there is no map. */
  runWithMap(system: System, countState: CountState): MapFrames | undefined {
    const canvas = this.strata.canvas?.();
    if (!canvas) return undefined;
    const { width, height, block, areaAt, areaOf } = canvas;
    const stages = countState.model.infected.flatMap((compartment) => countState.stagesIn(compartment));
    const byArea = (vectors: readonly Float64Array[]): Float32Array => {
      const sums = new Float64Array(canvas.areas);
      for (const people of vectors) for (let s = 0; s < areaOf.length; s++) sums[areaOf[s]] += people[s];
      return new Float32Array(sums);
    };
    const frames = this.frameDays.map((day) => {
      system.runTo(day);
      return {
        day,
        infected: byArea(stages.map((stage) => system.counts.subarray(stage * countState.stride))),
      };
    });
    return { width, height, block, areaAt, people: byArea([this.strata.sizes]), frames };
  }
}
