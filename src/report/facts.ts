import { countOf, formatNumber } from '../base/format.ts';
import type { CaseDescription, TransitionDescription } from '../ensemble/result.ts';

export type Fact = readonly [label: string, text: string];

export function transitionText({ from, to, by, speed }: TransitionDescription): string {
  const targets = to.map(({ compartment, share }) =>
    to.length > 1 ? `${compartment} (${share})` : compartment,
  );
  const contagion = by.length > 0 ? `, by ${by.join(' and ')}` : '';
  return `${from ?? 'outside'} → ${targets.join(' or ') || 'outside'}${contagion}; ${speed}`;
}

function factsOf(description: CaseDescription): Fact[] {
  const { population, transitions, r0, analysis, engine, days, start, replicates, seed, isRandom } =
    description;
  const run = [`${engine} engine`, countOf(days, 'day') + (start ? ` from ${start}` : '')];
  if (isRandom) run.push(countOf(replicates, 'replicate'), `seed ${seed}`);
  return [
    ['Population', `${countOf(Math.round(population.size), 'person', 'people')}; ${population.description}`],
    ['Run', run.join(', ')],
    ...transitions.map((transition): Fact => [transition.name, transitionText(transition)]),
    ...(r0 === null ? [] : [['R0', formatNumber(r0)] as const]),
    ...analysis,
  ];
}

/** What all cases have in common, and what is particular to each. */
export function splitFacts(cases: readonly CaseDescription[]): { common: Fact[]; particular: Fact[][] } {
  const all = cases.map(factsOf);
  const key = (fact: Fact): string => fact.join('\n');
  const sets = all.map((facts) => new Set(facts.map(key)));
  const common = all[0].filter((fact) => sets.every((set) => set.has(key(fact))));
  const shared = new Set(common.map(key));
  return { common, particular: all.map((facts) => facts.filter((fact) => !shared.has(key(fact)))) };
}
