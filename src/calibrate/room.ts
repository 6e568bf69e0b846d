/**
 * A population's size is compiled into its model, and an initial count is not. So a mixed population of unknown size is
 * given room for far more people, and all who are beyond its size start in a compartment that is dead.
 */
import { LIMITS } from '../base/limits.ts';
import { isStochastic } from '../compile/kernel.ts';
import type { Simulation } from '../ensemble/simulation/simulation.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { Priors } from './priors.ts';

/** As a multiple of the size at the means of the priors. */
const ROOM = 1e4;
const NAMES = /\p{L}[\p{L}\p{N}_]*/gu;

/** The same model, with one more compartment at the end if its size is estimated. */
export function withRoom(definition: Definition, nominal: Simulation, priors: Priors): Definition {
  const { population, model, parameters = {}, initial = {} } = definition;
  if (population.type !== 'mixed') return definition;
  const isEstimated = (name: string): boolean => Object.hasOwn(parameters, name) && !!priors.derived(name);
  if (!String(population.size).match(NAMES)?.some(isEstimated)) return definition;
  const room = Math.min(LIMITS.people, Math.ceil(ROOM * nominal.simulator.size));
  const size = `${isStochastic(nominal.settings.engine) ? 'round' : ''}(${population.size})`;
  let absent = 'absent';
  while (JSON.stringify(definition).includes(absent)) absent += '_';
  const counts = Object.entries(initial).map(([compartment, count]) => [
    compartment,
    typeof count === 'string'
      ? count
          .replace(NAMES, (name) => (name === 'N' && !Object.hasOwn(parameters, name) ? size : name))
          .replace(/^(.*)%\s*$/s, `${size} * (($1) / 100)`)
      : count,
  ]);
  return {
    ...definition,
    model: { ...model, compartments: [...model.compartments, absent], dead: [...(model.dead ?? []), absent] },
    population: { ...population, size: room },
    initial: Object.fromEntries([[absent, `${room} - ${size}`], ...counts]) as Definition['initial'],
  };
}
