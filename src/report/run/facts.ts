import { countOf, formatNumber, formatPercent } from '../../base/format.ts';
import type { CaseDescription, TransitionDescription } from '../../ensemble/result.ts';
import type { Theory } from '../../analysis/theory.ts';

export type Fact = readonly [label: string, text: string];

function transitionText({ from, to, by, speed }: TransitionDescription): string {
  const targets = to.map(({ compartment, share }) =>
    to.length > 1 ? `${compartment} (${share})` : compartment,
  );
  const contagion = by.length > 0 ? `, by ${by.join(' and ')}` : '';
  return `${from ?? 'outside'} → ${targets.join(' or ') || 'outside'}${contagion}; ${speed}`;
}

function theoryFacts({
  herd_immunity,
  final_size,
  equilibrium,
  transmissibility,
  onward_contacts,
  caveat,
}: Theory): Fact[] {
  const facts: Fact[] = [];
  if (transmissibility !== undefined && onward_contacts !== undefined) {
    const threshold =
      onward_contacts > 1
        ? `epidemics need more than ${formatPercent(1 / onward_contacts)}`
        : 'the graph is too sparse for an epidemic';
    facts.push([
      'Transmissibility',
      `${formatPercent(transmissibility)} chance of infecting a given contact; ${threshold}`,
    ]);
  }
  facts.push([
    'Herd immunity',
    herd_immunity > 0 ? `from ${formatPercent(herd_immunity)} immune` : 'not needed, as R0 is at most 1',
  ]);
  if (final_size)
    facts.push(['Final size', `${formatPercent(final_size)} infected in an unchecked major outbreak`]);
  if (equilibrium === null) facts.push(['Endemic state', 'none: infection dies out']);
  if (equilibrium) {
    const counts = Object.entries(equilibrium.counts).map(
      ([name, count]) => `${name} = ${formatNumber(count)}`,
    );
    const waves =
      equilibrium.period === null ? '' : `, with waves every ${formatNumber(equilibrium.period, 3)} days`;
    facts.push([
      'Endemic state',
      `${counts.join(', ')}; ${equilibrium.stable ? 'stable' : 'unstable'}${waves}`,
    ]);
  }
  if (caveat) facts.push(['Caution', caveat]);
  return facts;
}

function factsOf(description: CaseDescription): Fact[] {
  const {
    population,
    transitions,
    interventions,
    r0,
    theory,
    engine,
    step,
    days,
    start,
    replicates,
    seed,
    isRandom,
  } = description;
  const run = [
    `${engine} engine${step === undefined || step === 1 ? '' : ` in steps of ${formatNumber(step)} days`}`,
    countOf(days, 'day') + (start ? ` from ${start}` : ''),
  ];
  if (isRandom) run.push(countOf(replicates, 'replicate'), `seed ${seed}`);
  return [
    ['Population', `${countOf(Math.round(population.size), 'person', 'people')}; ${population.description}`],
    ['Run', run.join(', ')],
    ...transitions.map((transition): Fact => [transition.name, transitionText(transition)]),
    ...interventions.map(({ name, text }): Fact => [name, text]),
    ...(r0 === null ? [] : [['R0', formatNumber(r0)] as const]),
    ...(theory ? theoryFacts(theory) : []),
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
