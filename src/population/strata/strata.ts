import type { Path } from '../../base/problem.ts';
import type { Scratch } from '../../base/scratch.ts';
import type { Random } from '../../math/random.ts';
import type { SparseMatrix } from '../../math/sparse.ts';
import type { Dimensions } from '../../scenario/dimensions.ts';
import type { PopulationContext } from '../context.ts';
import type { Canvas } from './canvas.ts';
import type { Cells } from './cells.ts';
import type { Spread } from './spread.ts';

/** The contacts at home, at school or in another such setting. */
export interface Setting {
  readonly name: string;
  readonly matrix: SparseMatrix;
}

/** A matrix along one dimension of the places, in which neighbouring labels lie `inner` apart. */
export interface Axis {
  readonly matrix: SparseMatrix;
  readonly inner: number;
  /** The parts that it is the sum of, if it has any. */
  readonly settings?: readonly Setting[];
}

/**
 * People counted in strata: everyone together, groups, patches, crossed dimensions or the occupied cells of a grid.
 * These differ only in their operators, each a product of axes. The force of infection is
 *
 *     exposure x (spread(visits x infectious) / (visits x living))
 */
export interface Strata {
  readonly kind: 'mixed' | 'groups' | 'patches' | 'crossed' | 'grid';
  readonly description: string;
  readonly sizes: Float64Array;
  /** A grid and a mixed population have none. */
  readonly dimensions: Dimensions;
  /** Strata that differ only in dimensions that mix at random share a place. Without this, each is a place. */
  readonly places?: { readonly count: number; readonly of: Int32Array };
  /** Row j: the share of their time that people from each place spend in place j. */
  readonly visits: readonly Axis[];
  /** Row i: how much someone from place i meets those in each place. */
  readonly exposure: readonly Axis[];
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
  /** Whether people can come to a group or patch that starts empty. */
  readonly canFill?: boolean;
  /** Refuses strata that would not fit in memory. */
  readonly afford: (strata: number, extraBytes: number, blame?: { path: Path; fix: string }) => void;
}
