import { formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { refuseFile } from '../text.ts';

/** For each attribute, its value at each node; empty where there is none. */
export type Attributes = ReadonlyMap<string, readonly string[]>;

/** A network as its file gives it, with self-loops and repeats still in. */
export interface NetworkFile {
  readonly labels: readonly string[];
  /** The source and the target of each edge in turn, as positions in `labels`. */
  readonly ends: Int32Array;
  readonly weights?: Float64Array;
  /** Whether rows are moments of contact, in which pairs are expected to recur. */
  readonly timed: boolean;
  /** The time of each row, if that was asked for. Dates become seconds. */
  readonly times?: { readonly values: Float64Array; readonly dated: boolean };
  /** Whether edges have a direction, in formats that say so. */
  readonly directed?: boolean;
  /** Set if an edge list says that it is directed, as Gephi, SNAP and KONECT do. It takes the scenario to make it so. */
  readonly claimsDirection?: boolean;
  readonly attributes?: Attributes;
  /** How the file was read, as a phrase. */
  readonly reading: string;
}

export function checkNodeCount(count: number, file: string): void {
  if (count > LIMITS.labels)
    refuseFile(
      file,
      `there are more than ${formatNumber(LIMITS.labels)} nodes`,
      'Use a part of the network.',
    );
}
