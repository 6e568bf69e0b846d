import type { Random } from '../../math/random.ts';
import { Agenda } from './agenda.ts';
import type { Channel } from './channels.ts';
import type { People } from './people.ts';
import type { Replay } from './replay.ts';

/**
 * Contagion along timed contacts, in continuous time. Each edge out of an infectious person has its next proposal
 * planned, an exponential wait ahead on that edge's own clock.
 */
export class ReplayedContagion {
  /** The proposal last taken. */
  channel = 0;
  source = 0;
  edge = 0;
  private readonly agenda = new Agenda();
  private readonly people: People;
  private readonly replay: Replay;
  private readonly channels: readonly Channel[];
  private readonly random: Random;
  private readonly hazards: Float64Array;

  constructor(people: People, replay: Replay, channels: readonly Channel[], random: Random) {
    this.people = people;
    this.replay = replay;
    this.channels = channels;
    this.random = random;
    this.hazards = new Float64Array(channels.length);
  }

  get nextTime(): number {
    return this.agenda.nextTime;
  }

  /** Plans everything afresh if a hazard has changed, which the lack of memory allows. */
  setHazards(hazards: Float64Array): void {
    if (this.hazards.every((hazard, channel) => hazard === hazards[channel])) return;
    this.hazards.set(hazards.subarray(0, this.channels.length));
    this.agenda.clear();
    for (let node = 0; node < this.people.graph.size; node++) this.update(node);
  }

  /** Call after a person has changed. */
  update(node: number): void {
    const { state, graph } = this.people;
    const { offsets } = graph.outgoing;
    this.channels.forEach(({ by }, channel) => {
      if (state[node] === by)
        for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) this.plan(channel, node, edge);
    });
  }

  /** Takes the next proposal. True if it joins an infectious person to a susceptible one. */
  take(): boolean {
    const { agenda, channels } = this;
    const { state, visits, graph } = this.people;
    agenda.take();
    if (visits[agenda.node] !== agenda.stamp) return false;
    this.source = agenda.node;
    this.channel = agenda.what % channels.length;
    this.edge = (agenda.what - this.channel) / channels.length;
    this.plan(this.channel, this.source, this.edge);
    return state[graph.outgoing.neighbours[this.edge]] === channels[this.channel].from;
  }

  private plan(channel: number, node: number, edge: number): void {
    const { replay, people } = this;
    if (this.hazards[channel] === 0) return;
    const time = replay.timeOf(
      edge,
      replay.readingAt(edge, people.now) + this.random.exponential() / this.hazards[channel],
    );
    if (time < Infinity)
      this.agenda.add(
        Math.max(time, people.now),
        edge * this.channels.length + channel,
        node,
        people.visits[node],
      );
  }
}
