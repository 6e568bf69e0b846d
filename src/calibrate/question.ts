/** From a scenario to the work of calibrating it, and the method that suits it. */
import { countOf, formatNumber } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, InputError, mention, type Problem, refuse } from '../base/problem.ts';
import type { Plan } from '../ensemble/planning/plan.ts';
import { observedIn } from '../observation/streams.ts';
import type { Draft } from '../scenario/draft.ts';
import type { CalibrationMethod, SamplingOptions } from './options.ts';
import { Target, type Work } from './target.ts';

/** The solver's error need only be small beside that of the data. */
const SAMPLING_TOLERANCE = 1e-5;

export interface Question {
  readonly plan: Plan;
  readonly draft: Draft;
  readonly work: Work;
  readonly target: Target;
  readonly method: CalibrationMethod;
  /** Whether anything but the parameters is random. */
  readonly isRandom: boolean;
  readonly warnings: readonly Problem[];
}

/** The data belong to the first case: the baseline, or the one that was chosen. `evaluates` asks only for a likelihood. */
export function questionOf(plan: Plan, options: SamplingOptions, evaluates = false): Question {
  const [{ definition: written, draft, name, variant }] = plan.cases;
  const alike = plan.cases.filter((each) => each.variant === variant);
  if (alike.length > 1)
    refuse(
      `the sweep makes ${countOf(alike.length, 'case')}, and the data belong to one`,
      `Choose with ${mention('cases')}, such as "${name}".`,
    );
  return draft.locating(() => {
    const data =
      observedIn(written, plan.inputs) ??
      fail(
        [],
        'the scenario does not say what was observed',
        'Add calibrate: {data: FILE, observe: {COLUMN: {value: I, distribution: poisson}}}.',
      );
    const { engine, step, start, seed, tolerance } = written.run;
    const days = Math.max(1, ...data.streams.map(({ reports }) => reports[reports.length - 1].day));
    const isOde = plan.cases[0].description.engine === 'ode';
    const usual = isOde && !evaluates && written.population.type !== 'grid' ? SAMPLING_TOLERANCE : undefined;
    const run = { engine, step, start, seed, days, tolerance: tolerance ?? usual };
    const { title, parameters, model, population, initial, interventions, calibrate } = written;
    const definition = {
      title,
      parameters,
      model,
      population,
      initial,
      interventions,
      calibrate,
      run,
      metrics: {},
    };
    const latent: Work = { definition, inputs: plan.inputs, estimatesWalks: false };
    const first = new Target(latent);
    if (!evaluates && first.priors.names.length + first.nominal.parameters.walks.length === 0)
      fail(
        { path: ['parameters'], onKey: true },
        'nothing has a prior and is used by the model, so there is nothing to estimate',
        'Give a parameter a distribution, such as {distribution: lognormal, mean: 0.3, sd: 0.2}.',
      );
    const method = methodFor(first, population.type, options, evaluates);
    const work = { ...latent, estimatesWalks: method === 'nuts' };
    const { simulator, parameters: own } = first.nominal;
    const target = work.estimatesWalks && own.walks.length > 0 ? new Target(work) : first;
    if (!evaluates && target.priors.names.length === 0)
      fail(
        { path: ['parameters'], onKey: true },
        'only a random walk is unknown, and this method needs a parameter',
        'Give its sd or its first value a prior.',
      );
    if (!evaluates && target.priors.names.length > LIMITS.estimated)
      fail(
        { path: ['parameters'], onKey: true },
        `there are ${formatNumber(target.priors.names.length)} values to estimate, and the limit is ${LIMITS.estimated}`,
        'Fix some parameters, or let a random walk step less often with "every".',
      );
    const isRandom =
      simulator.isRandom || own.daily.length > 0 || (own.walks.length > 0 && !work.estimatesWalks);
    const unused = (key: 'particles' | 'chains', applies: boolean): Problem[] =>
      options[key] === undefined || applies
        ? []
        : [
            {
              cause: `${mention(key)} has no effect with the method ${method} on this model`,
              fix: 'Leave it out.',
            },
          ];
    // An expression in the estimates, such as R0, may be there only to be reported.
    const isDerived = ({ cause }: Problem): boolean =>
      Object.entries(parameters ?? {}).some(
        ([key, spec]) =>
          cause === `the parameter "${key}" is never used` &&
          typeof spec === 'string' &&
          target.priors.derived(key),
      );
    const warnings = [
      ...plan.explanation.warnings.filter((warning) => !isDerived(warning)),
      ...unused('particles', method === 'particle' && isRandom),
      ...unused('chains', method !== 'abc'),
    ];
    return { plan, draft, work, target, method, isRandom, warnings };
  });
}

function methodFor(
  target: Target,
  population: string,
  { method }: SamplingOptions,
  evaluates: boolean,
): CalibrationMethod {
  const { simulator, parameters, settings, experiment } = target.nominal;
  const hasRandomLinks = (): boolean =>
    Boolean(simulator.system?.(experiment, 1).kernel.strata.spread?.isRandom);
  const noFilter =
    population === 'network'
      ? 'a network'
      : population === 'grid' && hasRandomLinks()
        ? 'a grid with random links'
        : undefined;
  if (evaluates && (noFilter ?? method === 'abc'))
    refuse(
      `${noFilter ?? 'the method abc'} has no likelihood that can be worked out`,
      'Calibrate it, or use a counted population.',
    );
  if (noFilter && method && method !== 'abc')
    refuse(`${mention('method', method)} cannot follow ${noFilter}`, `Use ${mention('method', 'abc')}.`);
  if (method === 'abc' || (!method && !evaluates && (noFilter ?? population === 'grid'))) return 'abc';
  const noGradient = simulator.isRandom
    ? ['ode', 'euler'].includes(settings.engine)
      ? 'the first cases are placed at random'
      : `the ${settings.engine} engine is stochastic`
    : parameters.daily.length > 0
      ? `"${parameters.daily[0].name}" is drawn every day`
      : target.priors.hasWholeNumbers && !evaluates
        ? 'a prior is on whole numbers'
        : undefined;
  if (method === 'nuts' && noGradient)
    refuse(
      `${mention('method', 'nuts')} needs gradients, and ${noGradient}`,
      `Use ${mention('method', 'particle')}.`,
    );
  return method ?? ((noGradient ?? (!evaluates && compilesForEachDraw(target))) ? 'particle' : 'nuts');
}

/** Whether a parameter shapes the model, as a population's size does, so that the kernel has no derivative by it. */
function compilesForEachDraw(target: Target): boolean {
  const means = target.priors.means();
  const nudged = target.priors.valuesAt(target.priors.pointOf(means).map((u) => u + 1e-7));
  try {
    return target.at(means) !== target.at(nudged);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
