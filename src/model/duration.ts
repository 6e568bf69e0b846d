import { formatNumber } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, findingAt, type Path, type Warn } from '../base/problem.ts';
import {
  type BulkSampler,
  type Distribution,
  momentsOf,
  type Sampler,
  samplerOf,
  tabledGammaOf,
} from '../math/distribution.ts';
import type { Expression } from '../scenario/expression/bind.ts';
import { readsOf } from '../scenario/expression/term.ts';
import { between, whole } from '../scenario/ranges.ts';
import { type Coefficient, converted, personalCoefficientOf, personalTermOf } from './coefficient.ts';
import type { Layout } from './layout.ts';
import { personalIn } from './personal-values.ts';

/** How long someone stays in a compartment before an `after` transition takes them. */
export interface Duration {
  readonly mean: number;
  /** Absent for a fixed duration. */
  readonly distribution: Distribution | undefined;
  /** Never negative. */
  readonly sample: Sampler;
  /** On a network, a faster way to draw very many, if there is one. */
  readonly fillerIn?: BulkSampler['in'];
  /** On count engines, the Erlang stages that stand for it; 0 on a network. */
  readonly stages: number;
  /** On a network, the days if they are each person's own. The rest is then for someone whose values are the means. */
  readonly own?: Coefficient;
}

const DAYS = between(1e-6, 1e9);
const MOST_DEFAULT_STAGES = 20;

export function durationOf(
  after: Expression | Distribution<Expression>,
  stages: Expression | undefined,
  layout: Layout,
  path: Path,
  warn: Warn,
): Duration {
  const { parameters, context } = layout;
  const afterPath = [...path, 'after'];
  const distribution = typeof after === 'object' ? parameters.distribution(after, afterPath) : undefined;
  const { mean, variance } = distribution
    ? momentsOf(distribution)
    : { mean: parameters.number(after as Expression, afterPath, DAYS), variance: 0 };
  if (!(mean >= DAYS.least && mean <= DAYS.greatest))
    fail(afterPath, `the mean duration is ${formatNumber(mean)}`, `It must be ${DAYS.text}.`);
  const draw = distribution ? samplerOf(distribution) : () => mean;
  const sample: Sampler = (random) => {
    for (;;) {
      const days = draw(random);
      if (days >= 0) return days;
    }
  };
  const given =
    stages === undefined
      ? undefined
      : parameters.number(stages, [...path, 'stages'], whole(1, LIMITS.stages));
  if (context.onNetwork)
    return { mean, distribution, sample, fillerIn: distribution && tabledGammaOf(distribution), stages: 0 };
  // Nobody can pass through more than one stage in a step.
  const fitting = context.step === undefined ? Infinity : Math.floor(mean / context.step + 1e-9);
  const count =
    given ?? Math.max(1, Math.min(Math.round(mean ** 2 / variance), MOST_DEFAULT_STAGES, fitting));
  if (given === undefined) {
    const sd = Math.sqrt(Math.max(0, mean ** 2 / count - mean * (context.step ?? 0)));
    const [actual, asked] = [sd, Math.sqrt(variance)].map((days) => formatNumber(days, 2));
    const spread =
      actual === asked
        ? `which keeps its SD of ${asked} days`
        : `with an SD of ${actual} days instead of ${asked}`;
    const cause = `the ${context.engine} engine runs this as ${count} Erlang stage${count > 1 ? 's' : ''}, ${spread}`;
    warn(
      findingAt(
        afterPath,
        cause,
        'Set "stages" to choose the number yourself. On a network the duration is exact.',
      ),
    );
  }
  return { mean, distribution, sample, stages: count };
}

/** A duration that follows people's own values, and nothing that changes during a run. Undefined for any other. */
export function ownDurationOf(
  after: Expression | Distribution<Expression>,
  name: string,
  layout: Layout,
  path: Path,
): Duration | undefined {
  const { parameters, context } = layout;
  if (!context.onNetwork || typeof after !== 'string') return undefined;
  const term = personalTermOf(after, layout, path);
  const varying = [...readsOf(term)].filter((index) => !parameters.slots.holds(index));
  if (varying.length === 0 || varying.length > personalIn(term, parameters).length) return undefined;
  const check = { path, range: between(0, DAYS.greatest), label: `the duration of ${name}` };
  const own = converted(personalCoefficientOf(term, layout, check), (days) => Math.max(days, DAYS.least));
  const mean = Math.max(parameters.slots.peek(term) || 0, DAYS.least);
  return { mean, distribution: undefined, sample: () => mean, stages: 0, own };
}

/** The hazard of leaving each stage. A network has no stages, and takes the whole stay as one. */
export function stageHazard({ mean, stages }: Duration, { context }: Layout): number {
  return (context.onNetwork ? 1 : stages) / mean;
}
