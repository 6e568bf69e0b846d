/** One outbreak on a network that is small enough to watch. */
import { formatNumber } from '../../../base/format.ts';
import { InputError, refuse } from '../../../base/problem.ts';
import { onThisThread, runPlan } from '../../../ensemble/ensemble.ts';
import { planRequest } from '../../../ensemble/planning/request.ts';
import { planScenario } from '../../../ensemble/planning/plan.ts';
import type { CaseResult, NetworkOutbreak } from '../../../ensemble/result.ts';
import { layOut, MOST_EDGES_DRAWN, MOST_NODES_DRAWN } from '../../../report/graph/layout.ts';
import type { Definition } from '../../../scenario/schema/scenario.ts';
import { hostOf } from '../host.ts';
import type { Files } from '../requests.ts';
import type { Channel } from '../serve.ts';
import { shrunk } from './miniature.ts';

export interface Outbreak {
  readonly each: CaseResult;
  readonly story: NetworkOutbreak;
  readonly positions: Float64Array;
  /** The interventions of a miniature that start sooner than in the scenario. */
  readonly hastened: readonly { name: string; from: number; to: number }[];
}

const MINIATURE_SIZE = 200;
const TRIES = 8;

/** `take` counts how often the user has asked for another outbreak. */
export async function simulateOutbreak(
  { text, files, name, take }: { text: string; files: Files; name: string; take: number },
  { emit, signal }: Channel<Outbreak>,
): Promise<void> {
  const host = hostOf(files);
  const { cases } = await planScenario(planRequest(text, { cases: [name] }), host);
  const [{ definition, description }] = cases;
  const { size } = description.population;
  const isMiniature = size > MOST_NODES_DRAWN;
  const scenario = isMiniature ? (shrunk(definition, size, MINIATURE_SIZE) ?? refuseSize()) : definition;
  const options = {
    replicates: TRIES,
    seed: description.seed + take,
    set: { metrics: null, economics: null, 'run.record': null },
  };
  const plan = await planScenario(planRequest(scenario, options), host).catch((error: unknown) => {
    if (!isMiniature || !(error instanceof InputError)) throw error;
    // The fault is with the smaller copy, and not with what the user wrote.
    refuse(
      `this scenario cannot be shrunk to ${MINIATURE_SIZE} people for drawing (${error.problem.cause})`,
      `To watch it, write it for ${MOST_NODES_DRAWN} people or fewer.`,
    );
  });
  let [each] = (await runPlan(plan, onThisThread(plan), { signal })).cases;
  const hastened = isMiniature && each.story ? tooLate(scenario, each.story) : [];
  if (hastened.length > 0) {
    const starts = hastened.map(({ name: own, to }) => [`interventions["${own}"].start`, to] as const);
    const set = { ...options.set, ...Object.fromEntries(starts) };
    const sooner = await planScenario(planRequest(scenario, { ...options, set }), host);
    [each] = (await runPlan(sooner, onThisThread(sooner), { signal })).cases;
  }
  const { story } = each;
  if (!story) refuseSize();
  emit({
    each,
    hastened,
    story: { ...story, isMiniature },
    positions: filling(layOut(each.description.population.size, story.edges)),
  });
}

/**
 * Fewer people are infected sooner. An intervention that would find most infections past starts when a quarter are,
 * unless it ends on a fixed day.
 */
function tooLate({ interventions = {} }: Definition, { routes }: NetworkOutbreak): Outbreak['hastened'] {
  const dayBy = (share: number): number => routes[3 * Math.floor((share * routes.length) / 3)] ?? Infinity;
  return Object.entries(interventions).flatMap(([name, { start, end }]) =>
    typeof start === 'number' && end === undefined && start > dayBy(1 / 2)
      ? [{ name, from: start, to: Math.floor(dayBy(1 / 4)) }]
      : [],
  );
}

/** Pulls outlying nodes in and scales up the rest, so that they fill a screen. */
function filling(positions: Float64Array): Float64Array {
  const radii = positions.map((_, at) => Math.hypot(positions[at], positions[at ^ 1]));
  const rim = radii.toSorted()[Math.floor(0.93 * radii.length)];
  return positions.map((value, at) => {
    const pull = radii[at] > rim ? (rim * (1 + 0.12 * Math.tanh(8 * (radii[at] / rim - 1)))) / radii[at] : 1;
    return value * pull * (at % 2 === 0 ? 1.3 : 1);
  });
}

function refuseSize(): never {
  refuse(
    'this network is too large, or too eventful, to draw',
    `The view holds ${MOST_NODES_DRAWN} people and ${formatNumber(MOST_EDGES_DRAWN)} contacts. The curves and the report cover all of it.`,
  );
}
