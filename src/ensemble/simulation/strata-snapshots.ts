import type { CountState } from '../../compile/count-state.ts';
import type { Snapshots } from '../../compile/observer.ts';
import type { System } from '../../engine/counts/system.ts';
import { infectionsOf, type Model } from '../../model/model.ts';
import type { Strata } from '../../population/strata/strata.ts';
import type { MapFrames, StrataLayout } from '../result.ts';
import type { RunSettings } from './settings.ts';

const INFECTIONS = 'total_infections';
const MOST_FRAMES = 60;
/** Unless told otherwise, snapshots are spaced so that a replicate has no more values than this. */
const USUAL_VALUES = 1e6;
const SMOOTH_SNAPSHOTS = 100;

/** What is recorded of single groups, patches and cells: their values in every replicate, and a map of the first. */
export class StrataSnapshots {
  readonly layout: StrataLayout | undefined;
  readonly wanted: Snapshots = { days: [], further: [] };
  private readonly strata: Strata;
  private readonly frameDays: readonly number[];

  constructor(strata: Strata, model: Model, { days, snapshotEvery, record }: RunSettings) {
    const { sizes, dimensions, cells, kind } = strata;
    const infections = [...new Set(infectionsOf(model).map(({ name }) => name))];
    const isTallied =
      kind === 'crossed' &&
      sizes.length > 1 &&
      infections.length > 0 &&
      !model.layout.states.includes(INFECTIONS);
    const further = new Map(model.quantities.map(({ name, state }) => [name, state]));
    if (isTallied) further.set(INFECTIONS, model.layout.tallyOf(infections));
    const daysEvery = (every: number): number[] =>
      Array.from({ length: Math.ceil(days / every) + 1 }, (_, i) => Math.min(days, i * every));
    const values = days * sizes.length * (model.compartments.length + further.size);
    // Crossing multiplies the rows of strata.csv, of which a tenth as many will do while curves stay smooth.
    const thinned = kind === 'crossed' ? Math.min((10 * values) / USUAL_VALUES, days / SMOOTH_SNAPSHOTS) : 1;
    const every =
      snapshotEvery ?? Math.ceil(Math.max(1, cells ? days / MOST_FRAMES : thinned, values / USUAL_VALUES));
    this.strata = strata;
    this.frameDays = daysEvery(Math.max(snapshotEvery ?? 1, Math.ceil(days / MOST_FRAMES)));
    if (kind === 'mixed' || (cells && !record.has('cells'))) return;
    const positions =
      cells &&
      Array.from(cells.cellOf, (cell) => {
        const [row, column] = [Math.floor(cell / cells.columns), cell % cells.columns];
        return [row, column, ...(cells.centreOf?.(row, column) ?? [])];
      });
    this.wanted = { days: daysEvery(every), further: [...further.values()] };
    this.layout = {
      kind: kind === 'crossed' ? 'groups' : kind,
      labels: dimensions.names(),
      positions,
      sizes,
      days: daysEvery(every),
      ...(kind === 'crossed' && {
        dimensions: dimensions.list.map(({ name, labels, role }) => ({
          name,
          labels,
          ...(role && { isOfStrains: true }),
        })),
      }),
      ...(further.size > 0 && { further: [...further.keys()] }),
    };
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

/** How many numbers the snapshots of one replicate hold. */
export function snapshotValues(layout: StrataLayout | undefined, compartments: number): number {
  if (!layout) return 0;
  return layout.days.length * (compartments + (layout.further?.length ?? 0)) * layout.sizes.length;
}
