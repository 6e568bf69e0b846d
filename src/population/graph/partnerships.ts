/**
 * Edges that form and end in continuous time, as in models with binding sites. Each person has
 * a fixed number of places for partners. Every pair of free places is joined at one rate, unless its two people are in
 * contact already, and every partnership ends at another. A place is a position among the graph's edges, so rows never
 * move; a free place leads to nobody, whose number is the size of the graph.
 */
import type { Scratch } from '../../base/scratch.ts';
import type { Random } from '../../math/random.ts';
import type { Graph, PartnershipLayer } from './graph.ts';

/** Told of a change to the edge at `place`, which belongs to `node`, just before it and just after. */
export interface PartnershipObserver {
  readonly before: (node: number, place: number) => void;
  readonly after: (node: number, place: number) => void;
}

/** A pool's places lie in `order` from FIRST: the free ones, from TAKEN the taken ones, and from GONE those of people who have left. */
const [FIRST, TAKEN, GONE] = [0, 1, 2];
const BORDERS = 3;

export class Partnerships {
  readonly graph: Graph;
  /** By place, the partner's place, or -1. */
  readonly mates: Int32Array;
  /** All that changes. */
  readonly state: readonly (Int32Array | Float64Array)[];
  private readonly pools: readonly PartnershipLayer[];
  private readonly random: Random;
  private readonly neighbours: Int32Array;
  private readonly owners: Int32Array;
  /** By place, or -1 for an edge that never changes. */
  private readonly poolOf: Int32Array;
  private readonly order: Int32Array;
  private readonly positions: Int32Array;
  private readonly borders: Int32Array;
  /** The time of the next attempt, and the rate of all attempts. */
  private readonly clock = new Float64Array(2);

  constructor(dayZero: Graph, random: Random, scratch: Scratch) {
    const { size, outgoing: given, partnerships: pools = [] } = dayZero;
    const changes = (edge: number): boolean =>
      pools.some(({ layer }) => layer === (given.layers?.[edge] ?? 0));
    const eachMember = ({ members }: PartnershipLayer, visit: (node: number) => void): void => {
      for (let i = 0; i < (members?.length ?? size); i++) visit(members ? members[i] : i);
    };
    const offsets = scratch.integers('partner offsets', size + 1).fill(0);
    for (const pool of pools) eachMember(pool, (node) => (offsets[node + 1] += pool.places));
    for (let node = 0; node < size; node++) {
      offsets[node + 1] += offsets[node];
      for (let edge = given.offsets[node]; edge < given.offsets[node + 1]; edge++)
        offsets[node + 1] += Number(!changes(edge));
    }
    const byPlace = (name: string, value: number): Int32Array =>
      scratch.integers(`partner ${name}`, offsets[size]).fill(value);
    const neighbours = (this.neighbours = byPlace('neighbours', size));
    const isWeighted = given.weights !== undefined || pools.some(({ weight }) => weight !== 1);
    const weights = isWeighted ? scratch.doubles('partner weights', neighbours.length) : undefined;
    const layers = given.layers && scratch.bytes('partner layers', neighbours.length);
    const adjacency = { offsets, neighbours, weights, layers };
    this.graph = { ...dayZero, outgoing: adjacency, incoming: adjacency };
    this.pools = pools;
    this.random = random;
    this.mates = byPlace('mates', -1);
    this.owners = byPlace('owners', 0);
    this.poolOf = byPlace('pools', -1);
    this.order = byPlace('order', 0);
    this.positions = byPlace('positions', 0);
    this.borders = new Int32Array(BORDERS * pools.length);
    this.state = [neighbours, this.mates, this.order, this.positions, this.borders, this.clock];

    const next = scratch.copyOf('partner next', offsets);
    const addPlace = (node: number, layer: number, weight: number): number => {
      const place = next[node]++;
      this.owners[place] = node;
      if (weights) weights[place] = weight;
      if (layers) layers[place] = layer;
      return place;
    };
    let count = 0;
    pools.forEach((pool, i) => {
      this.borders[BORDERS * i + FIRST] = count;
      eachMember(pool, (node) => {
        for (let k = 0; k < pool.places; k++) {
          const place = addPlace(node, pool.layer, pool.weight);
          this.poolOf[place] = i;
          this.order[(this.positions[place] = count++)] = place;
        }
      });
      this.borders.fill(count, BORDERS * i + TAKEN, BORDERS * (i + 1));
    });
    const freePlace = (node: number, layer: number): number => {
      let place = offsets[node];
      while (this.mates[place] >= 0 || (layers?.[place] ?? 0) !== layer) place++;
      return place;
    };
    for (let node = 0; node < size; node++) {
      for (let edge = given.offsets[node]; edge < given.offsets[node + 1]; edge++) {
        const [other, layer] = [given.neighbours[edge], given.layers?.[edge] ?? 0];
        if (!changes(edge)) neighbours[addPlace(node, layer, given.weights?.[edge] ?? 1)] = other;
        else if (other > node) this.join(freePlace(node, layer), freePlace(other, layer));
      }
    }
    this.planFrom(0);
  }

  get nextTime(): number {
    return this.clock[0];
  }

  /** Makes the attempt that is due at `nextTime`. */
  step(observer?: PartnershipObserver): void {
    const { borders, pools, random } = this;
    let point = random.uniform() * this.clock[1];
    for (let pool = 0; pool < pools.length; pool++) {
      if ((point -= this.formingIn(pool)) < 0) {
        this.tryToForm(pool, observer);
        break;
      }
      if ((point -= this.endingIn(pool)) >= 0) continue;
      const taken = borders[BORDERS * pool + TAKEN];
      const place = this.order[taken + random.below(borders[BORDERS * pool + GONE] - taken)];
      observer?.before(this.owners[place], place);
      this.part(place);
      observer?.after(this.owners[place], place);
      break;
    }
    this.planFrom(this.nextTime);
  }

  /** Tries to join two free places of a pool, chosen at random. */
  tryToForm(pool: number, observer?: PartnershipObserver): boolean {
    const { order, owners, neighbours, random } = this;
    const { offsets } = this.graph.outgoing;
    const first = this.borders[BORDERS * pool + FIRST];
    const free = this.borders[BORDERS * pool + TAKEN] - first;
    if (free < 2) return false;
    const i = random.below(free);
    const place = order[first + i];
    const other = order[first + ((i + 1 + random.below(free - 1)) % free)];
    const node = owners[place];
    if (owners[other] === node) return false;
    for (let edge = offsets[node]; edge < offsets[node + 1]; edge++)
      if (neighbours[edge] === owners[other]) return false;
    observer?.before(node, place);
    this.join(place, other);
    observer?.after(node, place);
    return true;
  }

  /** Takes a person out, ending their partnerships, or brings them back. `onEnd` is told just before each one ends. */
  setPresent(
    node: number,
    isPresent: boolean,
    time: number,
    onEnd: (node: number, place: number) => void,
  ): void {
    const { borders, positions, poolOf } = this;
    const { offsets } = this.graph.outgoing;
    for (let place = offsets[node]; place < offsets[node + 1] && poolOf[place] >= 0; place++) {
      const at = BORDERS * poolOf[place];
      if (isPresent === positions[place] < borders[at + GONE]) continue;
      if (this.mates[place] >= 0) {
        onEnd(node, place);
        this.part(place);
      }
      this.put(place, isPresent ? borders[at + GONE]++ : --borders[at + TAKEN]);
      this.put(place, isPresent ? borders[at + TAKEN]++ : --borders[at + GONE]);
    }
    this.planFrom(time);
  }

  /** Draws the next attempt afresh, which changes no probability. */
  planFrom(time: number): void {
    let rate = 0;
    for (let pool = 0; pool < this.pools.length; pool++) rate += this.formingIn(pool) + this.endingIn(pool);
    this.clock[0] = rate > 0 ? time + this.random.exponential() / rate : Infinity;
    this.clock[1] = rate;
  }

  private formingIn(pool: number): number {
    const { borders } = this;
    const { formation, places } = this.pools[pool];
    const free = borders[BORDERS * pool + TAKEN] - borders[BORDERS * pool + FIRST];
    const others = (borders[BORDERS * pool + GONE] - borders[BORDERS * pool + FIRST]) / places - 1;
    return others > 0 ? ((formation / others) * free * (free - 1)) / 2 : 0;
  }

  private endingIn(pool: number): number {
    const { borders } = this;
    return (borders[BORDERS * pool + GONE] - borders[BORDERS * pool + TAKEN]) / 2 / this.pools[pool].duration;
  }

  private join(place: number, other: number): void {
    const at = BORDERS * this.poolOf[place] + TAKEN;
    this.neighbours[place] = this.owners[(this.mates[place] = other)];
    this.neighbours[other] = this.owners[(this.mates[other] = place)];
    this.put(place, --this.borders[at]);
    this.put(other, --this.borders[at]);
  }

  private part(place: number): void {
    const at = BORDERS * this.poolOf[place] + TAKEN;
    const other = this.mates[place];
    this.neighbours[place] = this.neighbours[other] = this.graph.size;
    this.mates[place] = this.mates[other] = -1;
    this.put(place, this.borders[at]++);
    this.put(other, this.borders[at]++);
  }

  /** Swaps a place with the one at a position in `order`. */
  private put(place: number, position: number): void {
    const { order, positions } = this;
    positions[(order[positions[place]] = order[position])] = positions[place];
    order[(positions[place] = position)] = place;
  }
}
