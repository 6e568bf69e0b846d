import type { Census } from '../../engine/counts/census.ts';
import type { Model } from '../../model/model.ts';
import type { Strata } from '../../population/strata/strata.ts';
import type { MapSpecimen, StrataLayout } from '../result.ts';
import type { Settings } from './settings.ts';

const MOST_FRAMES = 60;
/** Unless told otherwise, snapshots are spaced so that a replicate has no more values than this. */
const USUAL_VALUES = 1e6;

export interface Recorder {
  readonly take: (day: number, census: Census) => void;
  readonly values: Float64Array | undefined;
  readonly map: MapSpecimen | undefined;
}

/** What is recorded of single groups, patches and cells: their values in every replicate, and a map of the first. */
export class Snapshots {
  readonly layout: StrataLayout | undefined;
  private readonly strata: Strata;
  private readonly model: Model;
  private readonly frameDays: readonly number[];

  constructor(strata: Strata, model: Model, { days, snapshotEvery, record }: Settings) {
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
    this.model = model;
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

  recorder(withMap: boolean): Recorder | undefined {
    const { layout, model, frameDays } = this;
    const { sizes } = this.strata;
    const canvas = withMap ? this.strata.canvas?.() : undefined;
    if (!layout && !canvas) return undefined;
    const { length } = model.compartments;
    const values = layout && new Float64Array(layout.days.length * length * sizes.length);
    const byArea = (people: Float64Array): Float32Array => {
      const sums = new Float64Array(canvas?.areas ?? 0);
      canvas?.areaOf.forEach((area, stratum) => (sums[area] += people[stratum]));
      return Float32Array.from(sums);
    };
    const map: MapSpecimen | undefined = canvas && {
      width: canvas.width,
      height: canvas.height,
      block: canvas.block,
      areaAt: canvas.areaAt,
      people: byArea(sizes),
      frames: [],
    };
    const infected = new Float64Array(map ? sizes.length : 0);
    let taken = 0;
    const take = (day: number, census: Census): void => {
      if (values && layout.days[taken] === day) {
        for (let c = 0; c < length; c++)
          census.addUp(census.state, c, 1, values.subarray((taken * length + c) * sizes.length));
        taken++;
      }
      if (!map || frameDays[map.frames.length] !== day) return;
      infected.fill(0);
      for (const compartment of model.infected) census.addUp(census.state, compartment, 1, infected);
      map.frames.push({ day, infected: byArea(infected) });
    };
    return { take, values, map };
  }
}
