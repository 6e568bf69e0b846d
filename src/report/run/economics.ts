/** A cost-effectiveness analysis, in tables and sentences. */
import { listOf } from '../../base/format.ts';
import type { Economics, Strategy } from '../../ensemble/economics/result.ts';
import type { CaseResult } from '../../ensemble/result.ts';
import type { Cell, Table } from '../estimates.ts';
import { heading, type Measure, outcomeCell, percentOf, rounded, unitWord } from '../outcomes.ts';
import { metricsOf, midSentence, quoted } from './words.ts';

/** Of a long sweep, the rest are in summary.json. */
const MOST_ANALYSES = 8;

export interface Wording {
  readonly cost: Measure;
  readonly loss: Measure;
  /** An amount of the cost, with its unit. */
  readonly money: (amount: number, digits?: number) => string;
  /** Such as "per QALY". */
  readonly perUnit: string;
  /** A case as it is named among its rivals. */
  readonly variantOf: (name: string) => string;
  /** What follows a title, at a point of the sweep. */
  readonly where: string;
}

export function wordingOf(cases: readonly CaseResult[], economics: Economics): Wording {
  const measures = metricsOf(cases);
  const [cost, loss] = [economics.cost, economics.loss].map((name): Measure => ({
    ...(measures.find((each) => each.name === name) as Measure),
    isProportion: false,
  }));
  const word = unitWord({ ...cost, label: '' });
  // The plural of an abbreviation, as in QALYs, is the one that can be undone safely.
  const one =
    /^(\p{Lu}+)s?$/u.exec(loss.unit ?? '')?.[1] ?? (loss.label === 'Deaths' ? 'death averted' : undefined);
  const point = Object.entries(economics.point).map((pair) => pair.join('='));
  return {
    cost,
    loss,
    money: (amount, digits) => [rounded(amount, cost.unit, 0, digits), word].filter(Boolean).join(' '),
    perUnit: one ? `per ${one}` : `per unit of ${midSentence(loss.label)} averted`,
    variantOf: (name) => cases.find((each) => each.name === name)?.description.variant ?? name,
    where: point.length > 0 ? `: ${point.join(', ')}` : '',
  };
}

export function avertedLabel({ label }: Measure): string {
  return label.endsWith(' lost') ? label.replace(/lost$/, 'gained') : `${label} averted`;
}

function standingCell({ status, against, icer }: Strategy, { cost, variantOf }: Wording): Cell {
  const rivals = listOf(against.map(variantOf));
  if (status === 'frontier')
    return icer === undefined
      ? { text: 'cheapest' }
      : { text: rounded(icer, cost.unit), detail: `against ${rivals}` };
  if (status === 'equal') return { text: 'equal', detail: `to ${rivals}` };
  return status === 'dominated'
    ? { text: 'dominated', detail: `by ${rivals}` }
    : { text: 'extendedly dominated', detail: `by a mix of ${rivals}` };
}

export function economicsTables(cases: readonly CaseResult[], all: readonly Economics[] = []): Table[] {
  return all.slice(0, MOST_ANALYSES).map((economics) => {
    const { variants, decision, n } = economics;
    const wording = wordingOf(cases, economics);
    const { cost, loss, money, perUnit, variantOf, where } = wording;
    const row = (text: string, cellOf: (each: Strategy) => Cell): Cell[] => [
      { text },
      ...variants.map(cellOf),
    ];
    const change = (
      label: string,
      key: 'added_cost' | 'loss_averted' | 'net_benefit',
      measure: Measure,
    ): Cell[][] => {
      const text = heading({ ...measure, label });
      const unlessFirst = (cellOf: (each: Strategy) => Cell) => (each: Strategy) =>
        each === variants[0] ? { text: '' } : cellOf(each);
      const mean = row(
        `${text}, mean`,
        unlessFirst((each) => ({ text: rounded(each[key]?.mean ?? 0, measure.unit) })),
      );
      return [
        row(
          text,
          unlessFirst((each) => outcomeCell(each[key], n, measure)),
        ),
        ...(n > 1 ? [mean] : []),
      ];
    };
    const { chance_best: chances } = decision ?? {};
    return {
      title: `Cost-effectiveness${where}`,
      note: [
        `Against ${variantOf(variants[0].name)}${n > 1 ? ': medians, and the range of 95% of paired replicates. The ICER and dominance go by means.' : '.'}`,
        ...(decision ? [`The threshold is ${money(decision.threshold, 8)} ${perUnit}.`] : []),
      ].join(' '),
      columns: ['', ...variants.map(({ name }) => variantOf(name))],
      rows: [
        ...change(`Added ${midSentence(cost.label)}`, 'added_cost', cost),
        ...change(avertedLabel(loss), 'loss_averted', loss),
        row(`ICER, ${perUnit}`, (each) => standingCell(each, wording)),
        ...(decision ? change('Net benefit', 'net_benefit', cost) : []),
        ...(chances
          ? [
              row('Best value in', ({ name }) => ({
                text: percentOf(chances[name]),
                detail: 'of replicates',
              })),
            ]
          : []),
      ],
    };
  });
}

function standingSentence(
  { name, status, against, icer }: Strategy,
  { money, perUnit, variantOf }: Wording,
): string[] {
  const [own, ...rivals] = [name, ...against].map((each) => quoted(variantOf(each)));
  if (status === 'dominated')
    return [`${own} is ruled out, as ${rivals[0]} does at least as well for no more money.`];
  if (status === 'extendedly_dominated')
    return [`${own} is ruled out, as a mix of ${listOf(rivals)} gives the same health for less.`];
  return icer === undefined ? [] : [`${own} costs ${money(icer, 2)} ${perUnit}, against ${rivals[0]}.`];
}

/** Which variant is the best value, how sure that is, and what each of the others costs. */
export function economicsFindings(cases: readonly CaseResult[], all: readonly Economics[]): string[] {
  const wording = wordingOf(cases, all[0]);
  const { money, perUnit, variantOf } = wording;
  if (all.length > 1) {
    const decided = all.flatMap(({ decision, point }) =>
      decision ? { best: variantOf(decision.best), point } : [],
    );
    const parts = [...new Set(decided.map(({ best }) => best))].map((name) => {
      const [{ point }, ...more] = decided.filter(({ best }) => best === name);
      const only = Object.entries(point)
        .map((pair) => pair.join('='))
        .join(', ');
      return `${quoted(name)} at ${more.length > 0 ? `${more.length + 1} of the ${all.length} points of the sweep` : only}`;
    });
    return parts.length > 0 ? [`The best value for money is ${listOf(parts)}.`] : [];
  }
  const [{ decision, variants, n }] = all;
  const standings = variants.length > 5 ? [] : variants.flatMap((each) => standingSentence(each, wording));
  const others = standings.length > 0 ? [`${n > 1 ? 'On average, ' : ''}${standings.join(' ')}`] : [];
  if (!decision) return others;
  const { threshold, best, lead, chance_best: chances, evpi } = decision;
  const answer = [
    `If it is worth paying up to ${money(threshold, 8)} ${perUnit}, ${quoted(variantOf(best))} is the best value for money.`,
    chances && `It comes out best in ${percentOf(chances[best])} of runs.`,
    chances &&
      lead.ci95 &&
      lead.ci95[0] < 0 &&
      'It would take more runs to be sure that it leads on average.',
    evpi?.estimate &&
      `Knowing every uncertain input before choosing would be worth about ${money(evpi.estimate, 2)}.`,
  ];
  return [answer.filter(Boolean).join(' '), ...others];
}
