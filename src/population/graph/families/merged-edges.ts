import { doubled, type Scratch } from '../../../base/scratch.ts';
import type { Edges } from '../graph.ts';

/** The edges of several graphs together. Each must be added before the next is generated over it in `scratch`. */
export class MergedEdges {
  private ends: Int32Array;
  private layers: Uint8Array;
  /** The weights that some edges have of their own, by the position of the first. */
  private readonly ownWeights: [first: number, weights: Float64Array][] = [];
  private count = 0;

  /** One that is built within another needs a different `name`. */
  constructor(name: string, expectedEdges: number, scratch: Scratch) {
    const room = Math.ceil(1.05 * expectedEdges) + 100;
    this.ends = scratch.integers(`${name} ends`, 2 * room);
    this.layers = scratch.bytes(`${name} layers`, room);
  }

  add(source: number, target: number, layer: number): void {
    if (this.count === this.layers.length) {
      this.ends = doubled(this.ends);
      this.layers = doubled(this.layers);
    }
    this.ends[2 * this.count] = source;
    this.ends[2 * this.count + 1] = target;
    this.layers[this.count++] = layer;
  }

  /** Gives the edges that are added next these weights, which that of their layer multiplies. */
  weighNext(weights: Float64Array): void {
    this.ownWeights.push([this.count, weights]);
  }

  /** With a weight for each layer, or with none for a graph without layers. */
  finish(layerWeights: readonly number[], scratch: Scratch): Pick<Edges, 'ends' | 'layers' | 'weights'> {
    const { count } = this;
    const ends = this.ends.subarray(0, 2 * count);
    if (layerWeights.length === 0) return { ends };
    const layers = this.layers.subarray(0, count);
    if (this.ownWeights.length === 0 && layerWeights.every((weight) => weight === 1)) return { ends, layers };
    const weights = scratch.doubles('layer weights', count);
    for (let edge = 0; edge < count; edge++) weights[edge] = layerWeights[layers[edge]];
    for (const [first, own] of this.ownWeights) own.forEach((weight, i) => (weights[first + i] *= weight));
    return { ends, layers, weights };
  }
}
