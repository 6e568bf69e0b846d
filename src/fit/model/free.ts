/** The parameters to fit, and the scale on which each is searched. */
import { formatNumber } from '../../base/format.ts';
import { mention, refuse } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import type { Simulation } from '../../ensemble/simulation/simulation.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import type { FreeRanges } from '../options.ts';

const FOR_PRIORS = 'To estimate a parameter that has a distribution, calibrate the scenario.';

export interface Free {
  readonly name: string;
  readonly start: number;
  /** From the scale of the search, on which the start is 0 and 1 is a large step, to the parameter's own. */
  readonly valueAt: (position: number) => number;
  readonly limits: readonly [low: number, high: number];
}

/** A positive parameter is searched within a factor of 10,000 of its start. */
const REACH = Math.log(1e4);

/** Without `ranges`, every parameter that is written as a number, or as arithmetic on numbers. */
export function freeParameters(
  { parameters = {} }: Definition,
  simulation: Simulation,
  ranges: FreeRanges | undefined,
): Free[] {
  const values = simulation.parameters.fixedValues();
  const isPlain = (name: string): boolean => {
    const spec = parameters[name];
    return typeof spec === 'number' || (typeof spec === 'string' && /^[-+*/().\d\s]+$/.test(spec));
  };
  const names = ranges
    ? Object.keys(ranges)
    : Object.keys(parameters).filter((name) => isPlain(name) && values[name] > 0);
  if (names.length === 0)
    refuse(
      'the scenario has no parameter to fit',
      `Give the unknown values names under parameters, with starting guesses.${simulation.parameters.drawn.size > 0 ? ` ${FOR_PRIORS}` : ''}`,
    );
  return names.map((name) => {
    if (!Object.hasOwn(parameters, name))
      refuse(`the scenario has no parameter "${name}"`, suggest(name, Object.keys(parameters)));
    if (!Object.hasOwn(values, name) || typeof parameters[name] === 'object')
      refuse(
        `"${name}" is not one fixed number, so it cannot be fitted`,
        simulation.parameters.drawn.has(name)
          ? `Give it a number to start from. ${FOR_PRIORS}`
          : 'Give the numbers in it names of their own, and fit those.',
      );
    const start = values[name];
    const range = ranges?.[name];
    const [low, high] = range ?? [0, Infinity];
    if (range ? !(low < high && start >= low && start <= high) : !(start > 0)) {
      const fix = range
        ? `Give a rising range around it, or another starting value in the scenario.`
        : `Start from a positive value, or give it a range with ${mention('free')}.`;
      refuse(`"${name}" starts at ${formatNumber(start)}, outside its range`, fix);
    }
    if (low >= 0 && start > 0) {
      const limits = [
        low > 0 ? Math.log(low / start) : -REACH,
        high < Infinity ? Math.log(high / start) : REACH,
      ] as const;
      return {
        name,
        start,
        limits,
        valueAt: (position) => Math.min(high, Math.max(low, start * Math.exp(position))),
      };
    }
    const unit = (high - low) / 4;
    return {
      name,
      start,
      limits: [(low - start) / unit, (high - start) / unit],
      valueAt: (position) => Math.min(high, Math.max(low, start + unit * position)),
    };
  });
}
