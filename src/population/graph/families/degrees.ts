import { formatNumber } from '../../../base/format.ts';
import { fail, type Path } from '../../../base/problem.ts';
import { momentsOf, type Sampler, samplerOf } from '../../../math/distribution.ts';
import { Random } from '../../../math/random.ts';
import { bind, type Scope, withNames } from '../../../scenario/expression/bind.ts';
import { evaluate, RegisterFile } from '../../../scenario/expression/formula.ts';
import { constant, register } from '../../../scenario/expression/term.ts';
import type { Parameters } from '../../../scenario/parameters.ts';
import { NON_NEGATIVE, whole } from '../../../scenario/ranges.ts';
import type { DegreeSpec } from '../../../scenario/schema/graph.ts';

/** A distribution of whole numbers, such as degrees. */
export interface Degrees {
  readonly key: string;
  readonly description: string;
  readonly sample: Sampler;
  /** From theory if `variance` is there too, and otherwise from a trial sample. */
  readonly mean: number;
  readonly variance?: number;
}

const TRIAL_DRAWS = 20_000;
const LEAST_ACCEPTED = 0.001;

/** Draws are transformed, rounded, and drawn again if below 0 or above the maximum. */
export function degreesOf(spec: DegreeSpec, limit: number, parameters: Parameters, path: Path): Degrees {
  if (typeof spec !== 'object') {
    const degree = parameters.number(spec, path, whole(0, limit));
    return {
      key: String(degree),
      description: String(degree),
      sample: () => degree,
      mean: degree,
      variance: 0,
    };
  }
  const law = parameters.distribution(
    spec.distribution === 'uniform' ? spec : { ...spec, max: undefined },
    path,
  );
  // A uniform distribution's max is its own setting, and caps nothing further.
  const cap = spec.distribution === 'uniform' ? undefined : spec.max;
  const given = cap === undefined ? limit : parameters.number(cap, [...path, 'max'], NON_NEGATIVE);
  const max = Math.min(given, limit);
  const { apply, key: transformKey } = transformOf(spec.transform ?? 'x', parameters, [...path, 'transform']);
  const draw = samplerOf(law);
  /** A degree, or -1 for a draw that does not count. */
  const attempt = (random: Random): number => {
    const value = apply(draw(random));
    const degree = Math.round(value);
    return value <= max && degree >= 0 && degree <= max ? degree : -1;
  };
  const { distribution, ...settings } = law;
  const described = Object.entries(settings).map(([name, value]) => `${name} ${formatNumber(value)}`);
  if (spec.transform !== undefined) described.push(`transformed to ${spec.transform}`);
  if (given < limit) described.push(`at most ${formatNumber(max)}`);
  const moments = momentsOf(law);
  const isCount = distribution === 'poisson' || distribution === 'negative_binomial';
  // Theory ignores truncation and erased edges, which matter once degrees are not small beside the size.
  const theoryHolds =
    isCount &&
    spec.transform === undefined &&
    spec.min === undefined &&
    moments.mean + 30 * Math.sqrt(moments.variance) < max &&
    moments.mean + moments.variance / moments.mean < limit / 500;
  return {
    key: JSON.stringify([law, max, transformKey]),
    description: `${distribution.replace('_', ' ')} (${described.join(', ')})`,
    sample: (random) => {
      for (;;) {
        const degree = attempt(random);
        if (degree >= 0) return degree;
      }
    },
    ...(theoryHolds ? moments : { mean: trialMean(attempt, max, path) }),
  };
}

function transformOf(
  expression: string | number,
  parameters: Parameters,
  path: Path,
): { apply: (x: number) => number; key: string } {
  const file = new RegisterFile();
  const input = file.allocate();
  const fixed = parameters.fixedScope();
  const scope: Scope = {
    names: fixed.names,
    lookUp: (...name) => {
      const term = fixed.lookUp(...name);
      return term && constant(parameters.slots.use(term), term.isCondition);
    },
  };
  const formula = file.assemble(bind(expression, withNames(scope, { x: register(input) }), path));
  const registers = file.startingValues();
  return {
    key: `${formula.code.join()} ${registers.join()}`,
    apply: (x) => {
      registers[input] = x;
      const value = evaluate(formula, registers);
      if (Number.isNaN(value))
        fail(path, `this is not a number (NaN) for x = ${formatNumber(x)}`, 'Make it hold for every draw.');
      return value;
    },
  };
}

function trialMean(attempt: Sampler, max: number, path: Path): number {
  const random = new Random().restart(0, 0, 'trial degrees');
  let accepted = 0;
  let total = 0;
  for (let i = 0; i < TRIAL_DRAWS; i++) {
    const degree = attempt(random);
    if (degree < 0) continue;
    accepted++;
    total += degree;
  }
  if (accepted < LEAST_ACCEPTED * TRIAL_DRAWS) {
    fail(
      path,
      `almost no draw lies between 0 and ${formatNumber(max)}`,
      'Change the distribution, or raise max or the size.',
    );
  }
  return total / accepted;
}
