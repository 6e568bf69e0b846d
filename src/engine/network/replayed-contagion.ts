import type { Random } from '../../math/random.ts';
import { edgeBetween } from '../../population/graph/timetable.ts';
import { EventQueue } from '../../base/event-queue.ts';
import type { Channel } from './channels.ts';
import type { People } from './people.ts';
import type { Replay } from './replay.ts';

/**
 * Contagion along timed contacts, in continuous time. Each edge from an infectious to a susceptible person has its
 * next proposal planned, an exponential wait ahead on that edge's own clock.
 */
export class ReplayedContagion {
  /** The proposal last taken. */
  channel = 0;
  source = 0;
  edge = 0;
  private readonly eventQueue = new EventQueue();
  private readonly people: People;
  private readonly replay: Replay;
  private readonly channels: readonly Channel[];
  private readonly random: Random;
  private readonly hazards: Float64Array;
  /** How often each person has changed. */
  private readonly changes: Int32Array;

  constructor(people: People, replay: Replay, channels: readonly Channel[], random: Random) {
    this.people = people;
    this.replay = replay;
    this.channels = channels;
    this.random = random;
    this.hazards = new Float64Array(channels.length);
    this.changes = new Int32Array(people.graph.size);
  }

  get nextTime(): number {
    return this.eventQueue.nextTime;
  }

  /** Plans everything afresh if a hazard has changed, which is exact as exponential waits are memoryless. */
  setHazards(hazards: Float64Array): void {
    if (this.hazards.every((hazard, channel) => hazard === hazards[channel])) return;
    this.hazards.set(hazards.subarray(0, this.channels.length));
    this.eventQueue.clear();
    for (let node = 0; node < this.people.graph.size; node++) this.planFrom(node);
  }

  /** Call after a person has changed. */
  update(node: number): void {
    const { state, graph } = this.people;
    const { offsets, neighbours } = graph.incoming;
    this.changes[node]++;
    this.planFrom(node);
    this.channels.forEach(({ from, by }, channel) => {
      for (let at = offsets[node]; state[node] === from && at < offsets[node + 1]; at++) {
        const source = neighbours[at];
        if (state[source] === by) this.plan(channel, source, edgeBetween(graph, source, node));
      }
    });
  }

  /** Takes the next proposal. True unless one of its two people has changed since it was planned. */
  take(): boolean {
    const { eventQueue, channels } = this;
    eventQueue.take();
    this.source = eventQueue.node;
    this.channel = eventQueue.what % channels.length;
    this.edge = (eventQueue.what - this.channel) / channels.length;
    if (this.stampOf(this.source, this.edge) !== eventQueue.stamp) return false;
    this.plan(this.channel, this.source, this.edge);
    return true;
  }

  private planFrom(node: number): void {
    const { state, graph } = this.people;
    const { offsets, neighbours } = graph.outgoing;
    this.channels.forEach(({ from, by }, channel) => {
      for (let edge = offsets[node]; state[node] === by && edge < offsets[node + 1]; edge++)
        if (state[neighbours[edge]] === from) this.plan(channel, node, edge);
    });
  }

  /** Rises whenever either end of the edge changes. */
  private stampOf(source: number, edge: number): number {
    return (this.changes[source] + this.changes[this.people.graph.outgoing.neighbours[edge]]) | 0;
  }

  private plan(channel: number, node: number, edge: number): void {
    const { replay, people } = this;
    if (this.hazards[channel] === 0) return;
    const time = replay.timeOf(
      edge,
      replay.readingAt(edge, people.now) + this.random.exponential() / this.hazards[channel],
    );
    if (time < Infinity)
      this.eventQueue.add(
        Math.max(time, people.now),
        edge * this.channels.length + channel,
        node,
        this.stampOf(node, edge),
      );
  }
}
