import type { Scratch } from '../../base/scratch.ts';
import type { Random } from '../../math/random.ts';
import type { RoundedNormal } from '../../math/rounded-normal.ts';
import { type SparseMatrix, sparseOf } from '../../math/sparse.ts';
import { simdLoopsFor } from '../../simd/arena.ts';
import { type Cells, stratumIn } from './cells.ts';
import type { Spread, Weights } from './spread.ts';

/**
 * A number of targets for each cell, at offsets drawn from a Gaussian and rounded to whole cells. A link that leads
 * nowhere ends past the last stratum, so that every cell has as many links and the loop over them needs no test.
 */
export class GaussianSpread implements Spread {
  readonly home: Float64Array;
  private readonly threshold: number;
  private readonly perLink: number;
  private readonly count: number;
  private readonly targets: Int32Array;
  private readonly received: Float64Array;

  constructor(
    cells: Cells,
    { home, away, threshold }: Weights,
    offsets: RoundedNormal,
    count: number,
    random: Random,
    scratch: Scratch,
  ) {
    const { length } = cells.cellOf;
    this.threshold = threshold;
    this.perLink = away / count;
    this.count = count;
    this.home = scratch.doubles('home', length);
    this.received = scratch.doubles('received', length + count).fill(0);
    this.targets = scratch.integers('targets', length * count);
    const lost = this.aim(cells, offsets, random, scratch);
    for (let s = 0; s < length; s++) this.home[s] = home + lost[s] * this.perLink;
  }

  /** Draws the targets, each from one random word. Returns how many of each stratum's links lead nowhere. */
  private aim(cells: Cells, offsets: RoundedNormal, random: Random, scratch: Scratch): Int32Array {
    const { targets, count } = this;
    const { rows, columns } = cells;
    const { length } = cells.cellOf;
    const lost = scratch.integers('lost', length).fill(0);
    const cellOf = scratch.copyOf('cellOf', cells.cellOf);
    const stratumAt = scratch.copyOf('stratumAt', cells.stratumAt);
    const decided = scratch.copyOf('decided', offsets.decided);
    const simd = simdLoopsFor(targets, lost, cellOf, stratumAt, decided);
    random.fillWords(targets, targets.length, simd);
    for (let link = 0; link < targets.length; link++) {
      // prettier-ignore
      link = simd?.aimLinks(
        targets.byteOffset, link, count, length, lost.byteOffset, cellOf.byteOffset, stratumAt.byteOffset, rows, columns,
        decided.byteOffset, decided.length - 1,
      ) ?? link;
      if (link === targets.length) break;
      const s = Math.floor(link / count);
      const row = Math.floor(cellOf[s] / columns) + offsets.from(targets[link], random);
      const target = stratumIn(cells, row, (cellOf[s] % columns) + offsets.from(targets[link] >> 16, random));
      targets[link] = target >= 0 ? target : length + count - 1 - (link % count);
      if (target < 0) lost[s]++;
    }
    return lost;
  }

  apply(infectious: Float64Array, heads: Float64Array, dilution: Float64Array, result: Float64Array): void {
    const { home, targets, received, threshold, perLink, count } = this;
    const simd = simdLoopsFor(targets, received, home, infectious, heads, dilution, result);
    if (simd) {
      // prettier-ignore
      return simd.pressOnTargets(
        targets.byteOffset, count, home.length, received.byteOffset, infectious.byteOffset, heads.byteOffset, threshold,
        home.byteOffset, perLink, dilution.byteOffset, result.byteOffset,
      );
    }
    for (let s = 0; s < home.length; s++) {
      if (!(heads[s] > threshold)) continue;
      for (let link = s * count, end = link + count; link < end; link++)
        received[targets[link]] += infectious[s];
    }
    for (let s = 0; s < home.length; s++)
      result[s] = dilution[s] * (home[s] * infectious[s] + perLink * received[s]);
    received.fill(0);
  }

  links(): SparseMatrix {
    const { home, targets, count, perLink } = this;
    return sparseOf(home.length, (put) =>
      targets.forEach(
        (target, link) => target < home.length && put(Math.floor(link / count), target, perLink),
      ),
    );
  }
}
