import { formatNumber } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { doubled } from '../base/scratch.ts';
import { refuseFile } from './text.ts';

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

/** Collects nodes and edges by label. */
export class EdgeCollector {
  private readonly file: string;
  private readonly numbers = new Map<string, number>();
  private ends = new Int32Array(1024);
  private length = 0;

  constructor(file: string) {
    this.file = file;
  }

  node(label: string): number {
    let number = this.numbers.get(label);
    if (number === undefined) {
      number = this.numbers.size;
      checkNodeCount(number + 1, this.file);
      this.numbers.set(label, number);
    }
    return number;
  }

  edge(source: string, target: string): void {
    if (this.length === this.ends.length) this.ends = doubled(this.ends);
    this.ends[this.length++] = this.node(source);
    this.ends[this.length++] = this.node(target);
  }

  /** Numbers the nodes by label, so that the order of the rows makes no difference to a result. */
  finish(): Pick<NetworkFile, 'labels' | 'ends'> {
    const labels = [...this.numbers.keys()].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
    const renumbered = new Int32Array(labels.length);
    labels.forEach((label, position) => (renumbered[this.node(label)] = position));
    return { labels, ends: this.ends.subarray(0, this.length).map((node) => renumbered[node]) };
  }
}
