/** Ways to keep the rate of events in each place, and to choose a place in proportion to it. */
import { entriesOf } from '../../../population/strata/axes.ts';
import {
  type Cell,
  each,
  integer,
  laneSum,
  local,
  range,
  repeatWhile,
  Routine,
  type Value,
  when,
} from '../../language/code.ts';
import type { KernelParts } from '../../parts.ts';

export interface Places {
  /** Notes that the rate of a place has changed. */
  readonly touch: (place: Value) => void;
  /** Works out the rates of all places, or at least of those touched. */
  readonly update: (all: boolean) => void;
  readonly total: Value;
  /** The place in which a point from 0 up to the total falls. It takes the rates of the places before off the point. */
  readonly find: (point: Cell) => Value;
}

/** Up to this many, a pass over all places costs less than keeping track of those that changed. */
const FEW = 48;

export function placesOf(parts: KernelParts, rateOf: (place: Value) => Value): Places {
  const { strata, countState } = parts;
  const isDense = 8 * entriesOf(strata, strata.exposure) > countState.strata ** 2;
  return !strata.spread && (countState.strata <= FEW || isDense)
    ? inList(parts, rateOf)
    : inTree(parts, rateOf);
}

function inList({ countState, memory }: KernelParts, rateOf: (place: Value) => Value): Places {
  const [rates, total] = [memory.reals('work', countState.stride), memory.cell('work')];
  const update = new Routine('updatePlaces').define(() => {
    const all = laneSum(countState.stride);
    each(countState.stride, (place) => {
      const rate = local(rateOf(place));
      rates.at(place).set(rate);
      all.add(rate);
    });
    total.set(all.across());
  });
  const find = (point: Cell): Value => {
    const place = local(integer(0));
    repeatWhile(point.is('>=', rates.at(place)).and(place.is('<', countState.strata - 1)), () => {
      point.subtract(rates.at(place));
      place.add(1);
    });
    return place;
  };
  return { total, find, touch: () => undefined, update: () => update.call() };
}

/** A binary tree of sums. Each node is made again from its children, so that no rounding gathers. */
function inTree({ countState, memory }: KernelParts, rateOf: (place: Value) => Value): Places {
  const leaves = 2 ** Math.ceil(Math.log2(countState.strata));
  const nodes = memory.reals('state', 2 * leaves);
  const [touched, isTouched] = [
    memory.integers('state', countState.strata),
    memory.integers('state', countState.strata),
  ];
  const count = memory.integers('state', 1).at();
  const setLeaf = new Routine('setLeaf', ['integer']).define((place) => {
    nodes.slice(leaves).at(place).set(rateOf(place));
    isTouched.at(place).set(0);
  });
  const join = (node: Value): void =>
    nodes.at(node).set(nodes.at(node.plus(node)).plus(nodes.slice(1).at(node.plus(node))));
  const update = (all: boolean): void => {
    if (all) {
      range(0, countState.strata, (place) => setLeaf.call(place));
      range(1, leaves, (i) => join(local(integer(leaves).minus(i))));
    } else {
      range(0, count, (i) => {
        setLeaf.call(touched.at(i));
        const node = local(touched.at(i).plus(leaves).apply('half'));
        repeatWhile(node.is('>', 0), () => {
          join(node);
          node.set(node.apply('half'));
        });
      });
    }
    count.set(0);
  };
  const touch = (place: Value): void =>
    when(isTouched.at(place).is('==', 0), () => {
      isTouched.at(place).set(1);
      touched.at(count).set(place);
      count.add(1);
    });
  const find = (point: Cell): Value => {
    const node = local(integer(1));
    repeatWhile(node.is('<', leaves), () => {
      node.add(node);
      when(point.is('>=', nodes.at(node)).and(nodes.slice(1).at(node).is('>', 0)), () => {
        point.subtract(nodes.at(node));
        node.add(1);
      });
    });
    return local(node.minus(leaves));
  };
  return { total: nodes.at(1), find, touch, update };
}
