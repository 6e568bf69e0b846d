import type { Scratch } from '../../base/scratch.ts';
import type { Random } from '../../math/random.ts';
import type { SparseMatrix } from '../../math/sparse.ts';
import type { PopulationContext } from '../network.ts';
import type { Canvas } from './canvas.ts';
import type { Cells } from './cells.ts';
import type { Spread } from './spread.ts';

/**
 * People counted in strata: everyone together, groups, patches or the occupied cells of a grid. The four differ
 * only in these operators, each the identity if absent. The force of infection is
 *
 *     exposure x (spread(visits x infectious) / (visits x living))
 */
export interface Strata {
  readonly kind: 'mixed' | 'groups' | 'patches' | 'grid';
  readonly description: string;
  readonly sizes: Float64Array;
  /** Those of groups and patches; none otherwise. */
  readonly labels: readonly string[];
  /** Row j: the share of their time that people from each stratum spend in place j. */
  readonly visits?: SparseMatrix;
  /** Row i: how much someone from stratum i meets those in each place. */
  readonly exposure?: SparseMatrix;
  readonly spread?: {
    readonly isRandom: boolean;
    /** The most cells that one presses on, while it holds more infectious people than the threshold. */
    readonly linksPerCell: number;
    readonly threshold: number;
    /** What its links take in memory. */
    readonly bytes: number;
    readonly build: (random: Random, scratch: Scratch) => Spread;
  };
  readonly cells?: Cells;
  readonly canvas?: () => Canvas;
}

export interface StrataContext extends PopulationContext {
  /** Stochastic engines need whole people. */
  readonly wholePeople: boolean;
  /** Refuses a grid that would not fit in memory. */
  readonly afford: (strata: number, extraBytes: number) => void;
}
