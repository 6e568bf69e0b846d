import type { ContactRule, Response } from '../../../model/responses.ts';
import { type Adjacency, isDirected } from '../../../population/graph/graph.ts';
import type { Replicate } from '../../replicate.ts';
import type { ChangingContacts } from '../changing-contacts.ts';
import type { Contacts, People } from '../people.ts';
import type { Replay } from '../replay.ts';

/** Lists a case's contacts, and theirs, ring by ring. On a directed graph, contacts in both directions count. */
export class ContactFinder {
  private readonly rule: ContactRule;
  private readonly layers: readonly boolean[] | undefined;
  private readonly people: People;
  private readonly replay: Replay | undefined;
  private readonly changing: ChangingContacts | undefined;
  private readonly quarantines: number;
  /** Both last for one search: the case and those found so far, in order and as flags. */
  private readonly found: Int32Array;
  private readonly isFound: Uint8Array;
  private count = 0;

  constructor(
    { name, layers }: Response,
    rule: ContactRule,
    people: People,
    { replay }: Contacts,
    changing: ChangingContacts | undefined,
    { scratch }: Replicate,
  ) {
    this.rule = rule;
    this.layers = layers;
    this.people = people;
    this.replay = replay;
    this.changing = changing;
    this.quarantines = people.isolation.bitsOf(({ type }) => type === 'trace');
    this.found = scratch.integers(`found ${name}`, people.graph.size);
    // The entry past the last person keeps an empty place for a partner from being found.
    this.isFound = scratch
      .bytes(`is found ${name}`, people.graph.size + 1)
      .fill(0)
      .fill(1, -1);
  }

  /** `isolators` are those that the case was under before the trigger. */
  eachContact(source: number, isolators: number, visit: (node: number) => void): void {
    const { rule, found, isFound, people } = this;
    const { graph } = people;
    if (rule.skipsCutOff && isolators & this.quarantines) return;
    this.count = 0;
    this.add(source);
    for (let ring = 0, next = 0; ring < rule.rings; ring++) {
      for (const end = this.count; next < end; next++) {
        const node = found[next];
        const own = ring === 0 ? isolators : people.isolation.isolatorsOf(node);
        this.search(graph.outgoing, node, own);
        if (isDirected(graph)) this.search(graph.incoming, node, own);
        if (rule.lookBack !== undefined) this.searchEnded(node, people.now - rule.lookBack);
      }
    }
    const { count } = this;
    for (let i = 0; i < count; i++) isFound[found[i]] = 0;
    for (let i = 1; i < count; i++) visit(found[i]);
  }

  private add(node: number): void {
    this.isFound[node] = 1;
    this.found[this.count++] = node;
  }

  private search(side: Adjacency, node: number, isolators: number): void {
    const { offsets, neighbours, layers } = side;
    const { isolation } = this.people;
    const { skipsCutOff, lookBack } = this.rule;
    for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
      const other = neighbours[edge];
      const layer = layers ? layers[edge] : 0;
      if (this.isFound[other] || this.layers?.[layer] === false) continue;
      if (skipsCutOff && isolation.sever(isolators | isolation.isolatorsOf(other), layer)) continue;
      if (lookBack === undefined || this.haveMet(side, node, edge, this.people.now - lookBack))
        this.add(other);
    }
  }

  /** Whether the two ends of an edge were together between `since` and the time that either was cut off. */
  private haveMet(side: Adjacency, node: number, edge: number, since: number): boolean {
    const { replay, changing } = this;
    const other = side.neighbours[edge];
    const until = this.freeUntil(node, other, side.layers ? side.layers[edge] : 0);
    if (!replay) return Math.max(since, changing?.formedAt(edge) ?? 0) <= until;
    const outgoing = side === this.people.graph.outgoing ? edge : replay.edgeFrom(other, node);
    return replay.readingAt(outgoing, until) - replay.readingAt(outgoing, Math.max(0, since)) > 1e-12;
  }

  private searchEnded(node: number, since: number): void {
    this.changing?.eachEnded(node, since, (other, layer, formedAt) => {
      if (this.isFound[other] || this.layers?.[layer] === false) return;
      if (Math.max(since, formedAt) <= this.freeUntil(node, other, layer)) this.add(other);
    });
  }

  private freeUntil(a: number, b: number, layer: number): number {
    const { isolation, now } = this.people;
    return Math.min(now, isolation.cutSince(a, layer), isolation.cutSince(b, layer));
  }
}
