/** What the reports on data and on fits have in common. */
import { countOf, formatFixed, formatNumber, listOf } from '../../base/format.ts';
import { formatProblem, type Problem } from '../../base/problem.ts';
import type { ReportingDelay } from '../../fit/delays.ts';
import type { SeriesSummary } from '../../fit/describe.ts';
import type { When } from '../../fit/options.ts';
import type { Study } from '../../fit/study.ts';
import type { Cell, Table } from '../estimates.ts';
import type { Fact } from '../run/facts.ts';
import { factList, htmlTable, pageOf, type Section } from '../html.ts';
import { type Content, markup } from '../markup.ts';

export function whenText(when: When): string {
  return typeof when === 'number' ? `day ${when}` : when;
}

export function titled(title: string, place: string): string {
  return place ? `${title}: ${place}` : title;
}

export function intervalCell(value: number, interval: readonly number[] | null, otherwise?: string): Cell {
  return {
    text: formatFixed(value, 2),
    detail: interval?.map((end) => formatFixed(end, 2)).join(' to ') ?? otherwise,
  };
}

export function countCell(count: number | null | undefined): Cell {
  return { text: count === null || count === undefined ? '' : formatFixed(count, 0) };
}

function delayFacts({ cases, observed_mean, as_of, gamma }: ReportingDelay): Fact[] {
  const days = (value: number): string => formatNumber(value, 3);
  const within = (interval: readonly number[]): string => interval.map(days).join(' to ');
  return [
    ['Delay', `mean ${days(observed_mean)} days in the ${countOf(cases, 'case')} reported by ${as_of}`],
    [
      '',
      gamma
        ? `as a gamma law, allowing for truncation: mean ${days(gamma.mean)} (95% confidence ${within(gamma.mean_ci95)}), SD ${days(gamma.sd)} (${within(gamma.sd_ci95)})`
        : 'these cases do not determine a gamma law',
    ],
  ];
}

/** How a series was put together, and what it adds up to. */
export function seriesFacts({
  series,
  period: unit,
  notes,
  counts,
  population,
  delay,
}: SeriesSummary): Fact[] {
  const span = `${whenText(series[0].date)} to ${whenText(series[series.length - 1].date)}`;
  return [
    [
      'Dates',
      `${countOf(series.length, unit)}, ${span}${unit === 'day' ? '' : ', each dated by its last day'}`,
    ],
    ...counts.map(({ name, label, total, before, missing }): Fact => {
      const parts = [
        total === null ? 'not added up' : formatFixed(total, 0),
        before ? `after ${formatFixed(before, 0)} earlier` : '',
        missing > 0 ? `${countOf(missing, unit)} missing` : '',
      ];
      return [
        label === name ? name[0].toUpperCase() + name.slice(1) : label,
        parts.filter(Boolean).join(', '),
      ];
    }),
    ...(population === null ? [] : [['Population', formatFixed(population, 0)] as const]),
    ...(delay ? delayFacts(delay) : []),
    ...notes.map((note, i): Fact => [i === 0 ? 'Read as' : '', note]),
  ];
}

/** The largest `most`, in the order of their dates. */
export function irregularityFacts({ irregularities }: SeriesSummary, most = Infinity): Fact[] {
  const largest = new Set(
    irregularities.toSorted((a, b) => Math.abs(b.size) - Math.abs(a.size)).slice(0, most),
  );
  const left = irregularities.length - largest.size;
  return [
    ...irregularities
      .filter((each) => largest.has(each))
      .map(({ date, counts, kind, text }): Fact => [whenText(date), `${counts}, ${kind}: ${text}`]),
    ...(left > 0 ? [['', `and ${formatNumber(left)} smaller, which the report lists`] as const] : []),
  ];
}

function dataSection({ files, places }: Study<unknown>): Section {
  const each = places.map(({ data }) => {
    const found = irregularityFacts(data);
    const list = markup`<details><summary>${countOf(found.length, 'correction, reset, gap or dump', 'corrections, resets, gaps and dumps')}</summary>${factList(found)}</details>`;
    return markup`<h3>${data.place || 'Series'}</h3>${factList(seriesFacts(data))}${found.length > 0 && list}`;
  });
  const read = factList(files.map(({ file, notes }): Fact => [file, notes.join('; ')]));
  return { title: 'How the data were read', content: [read, each] };
}

export function problemsOf({
  warnings,
  failed,
  places,
}: Study<{ warnings: Problem[] } | undefined>): Problem[] {
  const skipped = failed.map(({ name, cause, ...rest }) => ({
    ...rest,
    cause: `${name} is left out: ${cause}`,
  }));
  const all = [...warnings, ...skipped, ...places.flatMap(({ fit }) => fit?.warnings ?? [])];
  return [...new Map(all.map((problem) => [formatProblem(problem), problem])).values()];
}

const MOST_WARNINGS_OPEN = 3;

export function studyPage(
  subject: string,
  summary: string,
  study: Study<{ warnings: Problem[] } | undefined>,
  sections: readonly (Section | undefined)[],
): string {
  const names = study.places.map(({ data }) => data.place).filter(Boolean);
  const warnings = problemsOf(study).map(
    (warning) => markup`<pre class="warning">Warning: ${formatProblem(warning)}</pre>`,
  );
  const lead = [
    markup`<p>${summary}</p>`,
    warnings.length > MOST_WARNINGS_OPEN
      ? markup`<details><summary>${countOf(warnings.length, 'warning')}</summary>${warnings}</details>`
      : warnings,
  ];
  const title = titled(subject, names.length > 5 ? countOf(names.length, 'place') : listOf(names));
  return pageOf(
    title,
    lead,
    [...sections, dataSection(study)],
    'Reported cases are a part of all infections, and lag behind them.',
  );
}

export function tableWithTitle(table: Table): Content {
  return markup`<h3>${table.title}</h3>${htmlTable(table)}`;
}
