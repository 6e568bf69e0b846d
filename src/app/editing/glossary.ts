/** Plain words for the usual names in a scenario. */
import type { Path } from '../../base/problem.ts';
import { type Tree, valueAt } from '../../scenario/tree.ts';

const COMPARTMENTS = new Map([
  ['S', 'susceptible'],
  ['E', 'infected, not yet infectious'],
  ['I', 'infectious'],
  ['R', 'recovered'],
  ['H', 'in hospital'],
  ['D', 'dead'],
  ['V', 'vaccinated'],
]);

const PARAMETERS = new Map([
  ['r0', 'The people that one case infects when all are susceptible'],
  ['beta', 'The rate of transmission, per day'],
  ['gamma', 'The rate of recovery, per day: 1/7 is 7 days on average'],
  ['sigma', 'The rate of becoming infectious, per day'],
  ['xi', 'The rate at which immunity is lost, per day'],
  ['mu', 'The rate of death while infectious, per day'],
  ['incubation_days', 'From infection to being infectious, on average'],
  ['p_hospital', 'The share of cases who go to hospital'],
  ['hospital_days', 'The length of a stay, on average'],
  ['p_death', 'The share of cases who die'],
  ['immunity_days', 'How long immunity lasts, on average'],
  ['contact_scale', 'Multiplies transmission, so that R0 stayed when the population changed'],
]);

const SETTINGS = new Map([
  ['interventions.factor', 'Multiplies the rate: 0.6 leaves 60% of it, and 1 changes nothing'],
  ['interventions.transition', 'The flow whose rate is changed'],
  ['interventions.start', 'The first day on which it acts'],
  ['interventions.duration', 'The days for which it acts'],
  ['interventions.per_day', 'The people moved each day'],
  ['interventions.when', 'The condition that switches it on'],
  ['interventions.until', 'The condition that switches it off'],
  ['interventions.daily_probability', 'The chance of it on each day'],
  ['interventions.probability', 'The chance that a contact is found'],
  ['interventions.days', 'How long each person is cut off'],
  ['population.contacts', 'Daily contacts, which multiply transmission'],
  ['population.mean_degree', 'The contacts that a person has, on average'],
  ['population.rewiring', 'The share of contacts that go to anyone, and not to a neighbour'],
  ['population.time_away', 'The share of their time that commuters spend away'],
  ['run.replicates', 'How many times the epidemic is simulated'],
  ['run.seed', 'The same seed gives the same random numbers'],
  ['run.step', 'The days in each step'],
]);

function labelIn(outline: Tree, name: string): string | undefined {
  const own = [valueAt(outline, ['labels', name]), valueAt(outline, ['labels', name, 'label'])];
  return own.find((label) => typeof label === 'string');
}

/** The scenario's own label for a compartment, or else what its letter usually stands for. */
export function meaningOf(outline: Tree, compartment: string): string | undefined {
  return labelIn(outline, compartment) ?? COMPARTMENTS.get(compartment);
}

export function spelledOut(outline: Tree, compartment: string): string {
  const meaning = meaningOf(outline, compartment);
  return meaning ? `${compartment} (${meaning})` : compartment;
}

export function hintFor(outline: Tree, path: Path): string | undefined {
  const [section, key] = [path[0], String(path.at(-1))];
  if (section === 'parameters' && path.length === 2) return labelIn(outline, key) ?? PARAMETERS.get(key);
  return SETTINGS.get(`${section}.${key}`);
}
