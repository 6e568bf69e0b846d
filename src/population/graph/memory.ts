/** Puts a graph's arrays in shared memory, or in a thread's own arena. */
import { Scratch } from '../../base/scratch.ts';
import { type Graph, isDirected } from './graph.ts';

const LASTING_BUFFERS = ['offsets', 'neighbours', 'weights', 'layers'];

/** Scratch in which a finished graph is in memory that threads can share. What only served to build it is not. */
export class SharingScratch extends Scratch {
  protected override allocate(bytes: number, name: string): Uint8Array {
    const shares = typeof SharedArrayBuffer === 'function' && LASTING_BUFFERS.includes(name);
    return shares ? new Uint8Array(new SharedArrayBuffer(bytes)) : super.allocate(bytes, name);
  }
}

/** The same graph in `scratch`, if it is of the kind that SIMD loops can walk. */
export function copiedInto(scratch: Scratch, graph: Graph): Graph {
  const { offsets, neighbours, weights } = graph.outgoing;
  if (weights || isDirected(graph)) return graph;
  const adjacency = {
    ...graph.outgoing,
    offsets: scratch.copyOf('offsets', offsets),
    neighbours: scratch.copyOf('neighbours', neighbours),
  };
  return { ...graph, outgoing: adjacency, incoming: adjacency };
}
