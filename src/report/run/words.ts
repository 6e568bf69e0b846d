/** What reports call the variants, metrics, compartments and parameters of a run. */
import { capitalised } from '../../base/format.ts';
import type { CaseDescription } from '../../ensemble/result.ts';
import type { Measure } from '../outcomes.ts';

type Described = { readonly description: CaseDescription };

const TOTALS = String.raw`total\([^()]*\)(?: \+ total\([^()]*\))*`;
const COUNTS = String.raw`\([\p{L}\p{N}_]+(?: \+ [\p{L}\p{N}_]+)*\)`;

/** The default metrics. One of the user's own is taken for one of them if it has both its name and its form. */
const USUAL = new Map<string, [form: string, label: string, unit?: string]>([
  ['peak_infected', [`peak${COUNTS}`, 'Peak number infected']],
  ['peak_day', [`peak_day${COUNTS}`, 'Day of the peak']],
  ['infections', [TOTALS, 'Infections']],
  ['attack_rate', [String.raw`\(?${TOTALS}\)? / N`, 'Share ever infected', 'share']],
  ['deaths', [`final${COUNTS}`, 'Deaths']],
  ['final_infected', [`final${COUNTS}`, 'Still infected']],
  ['ended', [`final${COUNTS} < 1`, 'Over by the end']],
]);

const HARMS = ['peak_infected', 'infections', 'attack_rate', 'deaths'];

/** In a smaller population, counts may stand for shares or thousands, and are not rounded to whole people. */
const LEAST_PEOPLE = 20;

export function peopleUnit(cases: readonly Described[]): 'people' | undefined {
  return cases.every(({ description }) => description.population.size >= LEAST_PEOPLE) ? 'people' : undefined;
}

/** Whether a metric is a plain number of people: a sum of totals of transitions, or a peak or a value of a sum of counts. */
function countsPeople(definition: string, description: CaseDescription): boolean {
  const [value] = definition.replace(/\[[^\]]*\]|\s/g, '').split(',when');
  const counted = /^(?:final|peak|at)\(([^(),]+)(?:,[^()]+)?\)$/.exec(value)?.[1];
  const isPeople = (part: string): boolean =>
    counted
      ? description.compartments.some(({ name }) => name === part) &&
        (labelOf(description, part).unit ?? 'people') === 'people'
      : description.transitions.some(({ name, from }) => part === `total(${name})` && from !== null);
  return (counted ?? value).split('+').every(isPeople);
}

export function inWords(name: string): string {
  return name.replaceAll('_', ' ');
}

/** Every metric of any case, in order of first appearance. */
export function metricsOf(cases: readonly Described[]): Measure[] {
  const all = new Map(
    cases.flatMap(({ description }) => description.metrics.map((each) => [each.name, each])),
  );
  const { cost, loss } = cases[0]?.description.economics ?? {};
  return [...all.values()].map(({ name, definition, isProportion, ...own }) => {
    const [form, ...words] = USUAL.get(name) ?? [];
    const [label, unit] = form && new RegExp(`^${form}$`, 'u').test(definition) ? words : [];
    return {
      name,
      definition,
      isProportion,
      label: own.label ?? label ?? capitalised(inWords(name)),
      unit:
        own.unit ??
        unit ??
        (cases.some(({ description }) => countsPeople(definition, description))
          ? peopleUnit(cases)
          : undefined),
      better:
        own.better ??
        (name === cost || name === loss || (label && HARMS.includes(name)) ? 'lower' : undefined),
    };
  });
}

export function hasUsualMetrics([{ description }]: readonly Described[]): boolean {
  return (
    description.metrics
      .slice(0, 3)
      .map(({ name }) => name)
      .join() === 'peak_infected,peak_day,infections'
  );
}

/** The loss and the cost come first, or of the default metrics the harms. Otherwise the order is the scenario's. */
export function inOrderOfInterest(cases: readonly Described[]): Measure[] {
  const { cost, loss } = cases[0].description.economics ?? {};
  const first = loss ? [loss, cost] : hasUsualMetrics(cases) ? ['deaths', 'infections', 'peak_infected'] : [];
  const rankOf = ({ name }: Measure): number => (first.includes(name) ? first.indexOf(name) : first.length);
  return metricsOf(cases).sort((a, b) => rankOf(a) - rankOf(b));
}

/** A compartment, another daily variable or a parameter. */
export function labelOf({ labels = {} }: CaseDescription, name: string): Pick<Measure, 'label' | 'unit'> {
  const { label, unit } = Object.hasOwn(labels, name) ? labels[name] : {};
  const usual = name === 'new_infections' ? 'New infections per day' : name === 'at_risk' ? 'At risk' : name;
  return { label: label ?? usual, unit };
}

/** A label within a sentence. Its first letter stays a capital in an abbreviation, such as ICU or R0. */
export function midSentence(label: string): string {
  return /^\p{Lu}\p{Ll}/u.test(label) ? label[0].toLowerCase() + label.slice(1) : label;
}

/** What one of these cases is to a reader. */
export function nounOf(cases: readonly Pick<CaseDescription, 'point'>[]): 'variant' | 'setting' {
  return cases.some(({ point }) => Object.keys(point).length > 0) ? 'setting' : 'variant';
}

export function nounFor(cases: readonly Described[]): 'variant' | 'setting' {
  return nounOf(cases.map(({ description }) => description));
}

/** A case within a sentence. */
export function quoted(name: string): string {
  return `"${name.includes('=') ? name : inWords(name)}"`;
}

export function hasInfection({ description }: Described): boolean {
  return description.compartments.some(({ role }) => role === 'infected');
}

/** Whether people are infected and recover by chance, which is what lets an outbreak die out. */
export function isStochastic({ engine }: CaseDescription): boolean {
  return engine === 'exact' || engine === 'binomial';
}
