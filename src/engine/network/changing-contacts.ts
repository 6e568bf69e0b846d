import { cached } from '../../base/cached.ts';
import type { Partnerships, PartnershipObserver } from '../../population/graph/partnerships.ts';
import type { Replicate } from '../replicate.ts';
import type { People } from './people.ts';
import { joined, split } from './saved-state.ts';

/** A partnership that has ended: the partner, the layer, and when it formed and ended. */
const FIELDS = 4;

/** Partnerships during a run. The dead leave theirs, and those that have ended are remembered for as long as anything looks back. */
export class ChangingContacts {
  private readonly partnerships: Partnerships;
  private readonly observer: PartnershipObserver;
  /** The longest look back, or -1. */
  private readonly memoryDays: number;
  /** By place. Those of day 0 formed before anyone was cut off. */
  private readonly formed: Float64Array;
  private ended = new Map<number, number[]>();

  constructor(partnerships: Partnerships, people: People, { scratch, saved }: Replicate) {
    const { interventions, dead } = people.model;
    const { mates, graph } = partnerships;
    this.partnerships = partnerships;
    this.memoryDays = Math.max(
      -1,
      ...interventions.map((each) => ('contacts' in each ? each.contacts?.lookBack : -1) ?? -1),
    );
    this.formed = saved.keep(scratch.doubles('formed', this.memoryDays < 0 ? 0 : mates.length).fill(0));
    for (const part of partnerships.state) saved.keep(part);
    saved.keep({
      save: () => joined([[...this.ended.keys()], ...this.ended.values()]),
      load: (block) => {
        const [nodes, ...lists] = split(block, 1 + block[0]);
        this.ended = new Map(lists.map((list, i) => [nodes[i], [...list]]));
      },
    });
    this.observer = {
      before: (node, place) => {
        people.changing.emit(node);
        if (mates[place] >= 0) this.remember(node, place, partnerships.nextTime);
      },
      after: (node, place) => {
        if (mates[place] >= 0 && this.memoryDays >= 0)
          this.formed[place] = this.formed[mates[place]] = partnerships.nextTime;
        people.changed.emit(node);
      },
    };
    if (!dead.includes(true)) return;
    const follow = (node: number): void =>
      partnerships.setPresent(node, people.isAlive(node), people.now, (_, place) =>
        this.remember(node, place, people.now),
      );
    for (let node = 0; node < graph.size; node++) if (!people.isAlive(node)) follow(node);
    people.onMove(
      (node, from) => dead[from] === people.isAlive(node) && follow(node),
      ({ from, branches }) => branches.some(({ to }) => dead[to] !== dead[from]),
    );
  }

  get nextTime(): number {
    return this.partnerships.nextTime;
  }

  runUntil(time: number): void {
    while (this.partnerships.nextTime <= time) this.partnerships.step(this.observer);
  }

  formedAt(edge: number): number {
    return this.formed[edge];
  }

  /** Visits a person's partnerships that have ended since a time. */
  eachEnded(
    node: number,
    since: number,
    visit: (partner: number, layer: number, formedAt: number) => void,
  ): void {
    const own = this.ended.get(node) ?? [];
    for (let at = 0; at < own.length; at += FIELDS)
      if (own[at + 3] > since) visit(own[at], own[at + 1], own[at + 2]);
  }

  private remember(node: number, place: number, time: number): void {
    if (this.memoryDays < 0) return;
    const { neighbours, layers } = this.partnerships.graph.outgoing;
    for (const person of [node, neighbours[place]]) {
      const own = cached(this.ended, person, () => []);
      while (own[3] < time - this.memoryDays) own.splice(0, FIELDS);
      own.push(node + neighbours[place] - person, layers?.[place] ?? 0, this.formed[place], time);
    }
  }
}
