/** What a response does to someone whose turn has come: cut them off, test them, or move them. */
import type { Random } from '../../../math/random.ts';
import type { Isolator, Offer, Response, Test } from '../../../model/responses.ts';
import type { Replicate } from '../../replicate.ts';
import type { People } from '../people.ts';
import { Signal } from '../signal.ts';

export interface Action {
  /** False if it would add nothing, as for someone who is isolated already. */
  readonly isNeededBy: (node: number) => boolean;
  readonly apply: (node: number) => void;
  /** For a test: a positive result has come, with the time of its sample and whether it is true. */
  readonly reported?: Signal<number, number, boolean>;
}

/** `hasFound` is for the people whom other responses may follow. */
export type ActionMaker = (
  people: People,
  hasFound: Signal<number, number>,
  random: Random,
  replicate: Replicate,
) => Action;

export function actionOf(response: Response): ActionMaker {
  return response.type === 'test'
    ? testing(response)
    : response.type === 'offer'
      ? moving(response)
      : holding(response);
}

function holding(response: Isolator): ActionMaker {
  return (people, hasFound) => {
    const { isolation } = people;
    const { holds } = isolation;
    const { days } = response;
    const isolator = isolation.isolators.indexOf(response);
    // Nobody is cut off again while under an isolator that cuts every layer for good.
    const enough = (1 << isolator) | isolation.bitsOf((each) => each.days === Infinity && !each.layers);
    return {
      isNeededBy: (node) => (holds[node] & enough) === 0,
      apply: (node) => {
        const before = holds[node];
        isolation.set(node, isolator, true);
        if (days < Infinity) people.plan(days, isolation.release, node, isolator);
        hasFound.emit(node, before);
      },
    };
  };
}

/**
 * An episode is a stay in the compartments that the test detects. It is not tested after a sample that is positive.
 * A test that follows something is not repeated until its result is due, so that tests cannot set each other off for ever.
 */
function testing({ name, sensitivities, specificity, resultDelay, following, counters }: Test): ActionMaker {
  return (people, hasFound, random, { registers, scratch, saved }) => {
    const { state, graph, isolation } = people;
    const episodes = saved.keep(scratch.integers(`episodes ${name}`, graph.size).fill(1));
    const lastDetected = saved.keep(scratch.integers(`detected ${name}`, graph.size).fill(0));
    const sampledAt = saved.keep(
      scratch.doubles(`sampled ${name}`, following.length > 0 ? graph.size : 0).fill(-Infinity),
    );
    const begins = (from: number, to: number): boolean =>
      !sensitivities[from] && sensitivities[to] !== undefined;
    people.onMove(
      (node, from) => (episodes[node] += Number(begins(from, state[node]))),
      ({ from, branches }) => branches.some(({ to }) => begins(from, to)),
    );
    const reported = new Signal<number, number, boolean>();
    /** The episode of a false positive is 0. */
    const report = (node: number, episode: number): void => {
      registers[counters.positives]++;
      reported.emit(node, people.now - resultDelay, episode > 0);
      hasFound.emit(node, isolation.isolatorsOf(node));
    };
    const result = people.calendar.kindFor(report);
    return {
      reported,
      isNeededBy: (node) =>
        !(sensitivities[state[node]] && lastDetected[node] === episodes[node]) &&
        (sampledAt.length === 0 ||
          (people.now > sampledAt[node] && people.now >= sampledAt[node] + resultDelay)),
      apply: (node) => {
        const sensitivity = sensitivities[state[node]];
        if (sampledAt.length > 0) sampledAt[node] = people.now;
        if (
          sensitivity ? !people.happens(sensitivity, node, random) : people.happens(specificity, node, random)
        )
          return;
        const episode = sensitivity ? (lastDetected[node] = episodes[node]) : 0;
        if (resultDelay > 0) people.plan(resultDelay, result, node, episode);
        else report(node, episode);
      },
    };
  };
}

/** Someone whom the move leaves as they were, as when a vaccine fails, is not served again until they have moved. */
function moving(offer: Offer): ActionMaker {
  return (people, _, random, { scratch, saved }) => {
    const { visits, graph } = people;
    const servedInVisit = saved.keep(scratch.integers(`served ${offer.name}`, graph.size).fill(-1));
    return {
      isNeededBy: (node) => servedInVisit[node] !== visits[node],
      apply: (node) => {
        if (!people.reassign(node, offer, random)) servedInVisit[node] = visits[node];
      },
    };
  };
}
