import { type Graph, isDirected, type Timetable } from '../../population/graph/graph.ts';
import { edgeBetween } from '../../population/graph/timetable.ts';
import { firstAbove } from '../../math/special.ts';

/** Timed contacts as a clock for each edge, which runs only while the two people are together. */
export class Replay {
  private readonly graph: Graph;
  private readonly period: number;
  /** The spells of edge e, in order, are positions `offsets[e]` up to `offsets[e + 1]`. */
  private readonly offsets: Int32Array;
  private readonly ends: Float64Array;
  /** What the edge's clock reads at the end of each spell. */
  private readonly readings: Float64Array;

  constructor(graph: Graph, { sources, targets, starts, ends, period }: Timetable) {
    const each = (visit: (edge: number, spell: number) => void): void =>
      sources.forEach((source, spell) => {
        visit(edgeBetween(graph, source, targets[spell]), spell);
        if (!isDirected(graph)) visit(edgeBetween(graph, targets[spell], source), spell);
      });
    const offsets = new Int32Array(graph.outgoing.neighbours.length + 1);
    each((edge) => offsets[edge + 1]++);
    for (let edge = 1; edge < offsets.length; edge++) offsets[edge] += offsets[edge - 1];
    this.graph = graph;
    this.period = period;
    this.offsets = offsets;
    this.ends = new Float64Array(offsets[offsets.length - 1]);
    this.readings = new Float64Array(this.ends.length);
    const next = offsets.slice();
    each((edge, spell) => {
      const at = next[edge]++;
      this.ends[at] = ends[spell];
      this.readings[at] = this.readingBefore(edge, at) + ends[spell] - starts[spell];
    });
  }

  edgeFrom(source: number, target: number): number {
    return edgeBetween(this.graph, source, target);
  }

  /** The days that the two have been together by a time. */
  readingAt(edge: number, time: number): number {
    const rounds = Math.floor(time / this.period);
    const within = rounds > 0 ? time - rounds * this.period : time;
    const at = this.firstAbove(this.ends, edge, within);
    const before = this.readingBefore(edge, at);
    const inSpell =
      at < this.offsets[edge + 1] ? Math.max(before, this.readings[at] - (this.ends[at] - within)) : before;
    return rounds * this.readingBefore(edge, this.offsets[edge + 1]) + inSpell;
  }

  /** When the edge's clock shows a reading, or Infinity if it never does. */
  timeOf(edge: number, reading: number): number {
    const whole = this.readingBefore(edge, this.offsets[edge + 1]);
    const rounds = Math.floor(reading / whole);
    const within = reading - rounds * whole;
    const at = Math.min(this.offsets[edge + 1] - 1, this.firstAbove(this.readings, edge, within));
    return Number.isFinite(rounds)
      ? (rounds > 0 ? rounds * this.period : 0) + this.ends[at] - (this.readings[at] - within)
      : Infinity;
  }

  private readingBefore(edge: number, at: number): number {
    return at > this.offsets[edge] ? this.readings[at - 1] : 0;
  }

  private firstAbove(values: Float64Array, edge: number, value: number): number {
    return firstAbove(values, this.offsets[edge], this.offsets[edge + 1], value);
  }
}
