import { doubled } from '../../base/scratch.ts';
import { checkNodeCount, type NetworkFile } from './network-file.ts';

/** Labels that are whole numbers below this are looked up in an array, which is several times as fast as a map. */
const MOST_BY_VALUE = 2 ** 24;

/** The value of a label such as 0 or 42, or else -1. */
function valueOf(label: string): number {
  if (label === '' || (label.length > 1 && label[0] === '0')) return -1;
  let value = 0;
  for (let i = 0; i < label.length; i++) {
    const digit = label.charCodeAt(i) - 48;
    value = 10 * value + digit;
    if (digit < 0 || digit > 9 || value >= MOST_BY_VALUE) return -1;
  }
  return value;
}

/** Collects nodes and edges by label. */
export class EdgeCollector {
  private readonly file: string;
  private readonly labels: string[] = [];
  private readonly byText = new Map<string, number>();
  /** A node's number plus 1, so that 0 is for none. */
  private byValue = new Int32Array(1024);
  private ends = new Int32Array(1024);
  private length = 0;

  constructor(file: string) {
    this.file = file;
  }

  node(label: string): number {
    const value = valueOf(label);
    if (value >= this.byValue.length) {
      const larger = new Int32Array(Math.min(MOST_BY_VALUE, 2 * value));
      larger.set(this.byValue);
      this.byValue = larger;
    }
    const known = value < 0 ? (this.byText.get(label) ?? -1) : this.byValue[value] - 1;
    if (known >= 0) return known;
    const count = this.labels.push(label);
    checkNodeCount(count, this.file);
    if (value < 0) this.byText.set(label, count - 1);
    else this.byValue[value] = count;
    return count - 1;
  }

  edge(source: string, target: string): void {
    if (this.length === this.ends.length) this.ends = doubled(this.ends);
    this.ends[this.length++] = this.node(source);
    this.ends[this.length++] = this.node(target);
  }

  /** Numbers the nodes by label, so that the order of the rows makes no difference to a result. */
  finish(): Pick<NetworkFile, 'labels' | 'ends'> {
    const { labels } = this;
    // Numbers sort quickly by themselves, and the slower sort makes use of their order.
    const values = Int32Array.from(labels, valueOf).filter((value) => value >= 0);
    const order = Array.from(values.sort(), (value) => this.byValue[value] - 1)
      .concat([...this.byText.values()])
      .sort((a, b) => labels[a].length - labels[b].length || (labels[a] < labels[b] ? -1 : 1));
    const renumbered = new Int32Array(labels.length);
    order.forEach((node, position) => (renumbered[node] = position));
    return {
      labels: order.map((node) => labels[node]),
      ends: this.ends.subarray(0, this.length).map((node) => renumbered[node]),
    };
  }
}
