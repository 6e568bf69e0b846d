/** Single runs, which means and bands hide: over time, in the phase plane, and at the horizons. */
import { formatPercent } from '../../../base/format.ts';
import type { CaseResult } from '../../../ensemble/result.ts';
import type { Chart } from '../../charts/chart.ts';
import { type Curve, activeCurvesChart } from '../../charts/curves.ts';
import { INK, VERMILION } from '../../charts/palette.ts';
import { pathsChart, type Track } from '../../charts/plane.ts';
import { figures, type Section } from '../../html.ts';
import { histograms } from './distributions.ts';
import { type Drawing, hasSpread, titleFor } from './shared.ts';

type Run = Record<string, ArrayLike<number>>;

export function pathsSection(drawing: Drawing): Section | undefined {
  const charts = drawing.cases.flatMap((each) => chartsOf(drawing.document, each, drawing.cases.length));
  if (charts.length === 0) return undefined;
  return { title: drawing.cases.some(hasSpread) ? 'Single runs' : 'Phase plane', content: figures(charts) };
}

function chartsOf(document: Document, each: CaseResult, cases: number): Chart[] {
  const { description, daily, expected } = each;
  const namesOf = (wanted: string): string[] =>
    description.compartments.filter(({ role }) => role === wanted).map(({ name }) => name);
  const [susceptible, infected] = [namesOf('susceptible'), namesOf('infected')];
  if (infected.length === 0) return [];
  const sumOf = (names: readonly string[], run: Run): number[] =>
    Array.from(run[names[0]], (_, day) => names.reduce((total, name) => total + run[name][day], 0));
  const samples = hasSpread(each) ? each.samples.slice(0, cases > 4 ? 8 : 20) : [];
  const means = Object.fromEntries(Object.entries(daily).map(([name, { mean }]) => [name, mean]));
  const centre = expected
    ? 'At the expected rates'
    : samples.length > 0
      ? 'Mean of all replicates'
      : 'The run';
  const runs = [
    ...samples.map((run) => ({ run, label: `${samples.length} replicates`, colour: VERMILION, faint: true })),
    { run: expected ?? means, label: centre, colour: INK, faint: false },
  ];
  const yLabel = `Infected (${infected.join(' + ')})`;
  const curves = runs.map(({ run, ...style }): Curve => ({ ...style, values: sumOf(infected, run) }));
  const tracks = runs.map(({ run, ...style }): Track => ({
    ...style,
    x: sumOf(susceptible, run),
    y: sumOf(infected, run),
  }));
  const phase = { x: `Susceptible (${susceptible.join(' + ')})`, y: yLabel, note: 'The dot marks day 0.' };
  return [
    ...(samples.length > 0
      ? [
          activeCurvesChart(document, titleFor('Sample runs', each), curves, {
            yLabel,
            start: description.start,
            note: 'The first replicates, as they came.',
          }),
        ]
      : []),
    pathsChart(document, titleFor('Phase plane', each), tracks, phase),
  ];
}

export function horizonsSection(drawing: Drawing): Section | undefined {
  const cases = drawing.cases.filter(hasSpread);
  const days = [...new Set(cases.flatMap(({ horizons = [] }) => horizons.map(({ day }) => day)))].sort(
    (a, b) => a - b,
  );
  if (days.length === 0) return undefined;
  const charts = days.map((day) => {
    const positionIn = ({ horizons = [] }: CaseResult): number =>
      horizons.findIndex((horizon) => horizon.day === day);
    const only = cases.length === 1 ? cases[0].horizons?.[positionIn(cases[0])].share_infected : undefined;
    const [mean, low, high] = [only?.mean, only?.quantiles['0.025'], only?.quantiles['0.975']].map((share) =>
      formatPercent(share ?? 0),
    );
    const note = only && `Mean ${mean}; 95% of replicates lie between ${low} and ${high}.`;
    const percentages = (each: CaseResult): Float64Array | undefined =>
      each.sharesInfected[positionIn(each)]?.map((share) => 100 * share);
    return histograms(drawing, `Share infected by day ${day}`, percentages, {
      xLabel: 'New infections, % of the population',
      note,
    });
  });
  return { title: 'Share infected', content: figures(charts) };
}
