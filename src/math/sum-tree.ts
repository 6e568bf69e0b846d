/** Weights that can be changed, and drawn from, in logarithmic time. Sums are rebuilt from their parts, so none drifts. */
export class SumTree {
  /** After `find`: how far into the found weight the point lay. */
  remainder = 0;
  private readonly firstLeaf: number;
  private readonly sums: Float64Array;

  constructor(size: number) {
    this.firstLeaf = 2 ** Math.ceil(Math.log2(size));
    this.sums = new Float64Array(2 * this.firstLeaf);
  }

  get total(): number {
    return this.sums[1];
  }

  set(index: number, weight: number): void {
    const { sums } = this;
    let node = this.firstLeaf + index;
    if (sums[node] === weight) return;
    sums[node] = weight;
    for (node >>= 1; node > 0; node >>= 1) sums[node] = sums[2 * node] + sums[2 * node + 1];
  }

  /** The weight that covers `point` when all are laid end to end. */
  find(point: number): number {
    const { sums } = this;
    let node = 1;
    let rest = point;
    while (node < this.firstLeaf) {
      node *= 2;
      if (rest >= sums[node] && sums[node + 1] > 0) rest -= sums[node++];
    }
    this.remainder = rest;
    return node - this.firstLeaf;
  }
}
