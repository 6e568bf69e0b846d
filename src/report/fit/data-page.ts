import { parseDate } from '../../base/dates.ts';
import type { SeriesSummary } from '../../fit/describe.ts';
import type { Survey } from '../../fit/survey.ts';
import { type Chart, FULL_WIDTH } from '../charts/chart.ts';
import { BLUE, GREY, INK, strokeAt, VERMILION } from '../charts/palette.ts';
import { figures, htmlTable, type Section } from '../html.ts';
import { delayCharts } from './delay-chart.ts';
import { studyPage, titled } from './parts.ts';
import { overviewTable } from './tables.ts';
import { type Point, timelineChart } from '../charts/timeline.ts';

const ROLES = ['cases', 'deaths'] as const;
const MOST_COMPARED = 8;
const MOST_DRAWN = 16;

type Role = (typeof ROLES)[number];

function pointsOf({ series }: SeriesSummary, role: Role): Point[] {
  return series.map((row) => [row.date, row[`new_${role}`] ?? null]);
}

/** The mean by day over the week up to each date, or over a longer period. */
function smoothed(data: SeriesSummary, role: Role): Point[] {
  const points = pointsOf(data, role);
  if (data.step_days > 1)
    return points.map(([when, value], i) => {
      // Months differ in length.
      const days =
        typeof when === 'string' && i > 0
          ? (parseDate(when) ?? NaN) - (parseDate(String(points[i - 1][0])) ?? NaN)
          : data.step_days;
      return [when, value === null ? null : value / days];
    });
  return points.map(([when], i) => {
    const week = points.slice(Math.max(0, i - 6), i + 1).flatMap(([, value]) => value ?? []);
    return [when, week.length < Math.min(4, i + 1) ? null : week.reduce((a, b) => a + b) / week.length];
  });
}

function comparisonCharts(document: Document, all: readonly SeriesSummary[], role: Role): Chart[] {
  const holding = all.filter(({ counts }) => counts.some(({ name }) => name === role));
  if (holding.length < 2) return [];
  const { column, kind } = holding[0].counts[0];
  const label = role === 'cases' ? holding[0].counts[0].label : role;
  const isLevel = role === 'cases' && kind === 'level';
  const chart = (title: string, yLabel: string, of: (data: SeriesSummary) => Point[]): Chart =>
    timelineChart(
      document,
      title,
      holding.map((data) => ({ label: data.place, ...strokeAt(all.indexOf(data)), points: of(data) })),
      { yLabel },
    );
  if (isLevel) return [chart(column, column, (data) => pointsOf(data, role))];
  const mean = holding[0].step_days > 7 ? `mean of each ${holding[0].period}` : 'mean of 7 days';
  const perHead = (data: SeriesSummary): Point[] =>
    smoothed(data, role).map(([when, value]) => [
      when,
      value === null ? null : (1e5 * value) / (data.population ?? NaN),
    ]);
  const cumulative = (data: SeriesSummary): Point[] => {
    let total = data.counts.find(({ name }) => name === role)?.before ?? 0;
    return pointsOf(data, role).map(([when, value]) => [when, (total += value ?? 0)]);
  };
  return [
    chart(`New ${label}, ${mean}`, 'People per day', (data) => smoothed(data, role)),
    holding.every(({ population }) => population)
      ? chart(`New ${label} per 100,000, ${mean}`, 'Per 100,000 per day', perHead)
      : chart(`All ${label} so far`, 'People', cumulative),
  ];
}

/** Cases and deaths across places, if there are several. */
export function comparisonSection(document: Document, all: readonly SeriesSummary[]): Section | undefined {
  const charts = ROLES.flatMap((role) => comparisonCharts(document, all.slice(0, MOST_COMPARED), role));
  const title = all.length > MOST_COMPARED ? `The first ${MOST_COMPARED} places compared` : 'Places compared';
  return charts.length > 0 ? { title, content: figures(charts) } : undefined;
}

function seriesCharts(document: Document, data: SeriesSummary): Chart[] {
  const counts = data.counts.filter(
    (each): each is typeof each & { name: Role } =>
      each.name === 'cases' || (each.name === 'deaths' && each.column !== data.counts[0].column),
  );
  return counts.map(({ name, label, column, kind }) => {
    const points = pointsOf(data, name);
    const isSmoothed = kind !== 'level' && data.step_days === 1 && points.length > 21;
    const marked = new Set(
      data.irregularities
        .filter((each) => each.counts === name && each.kind === 'dump')
        .map(({ date }) => date),
    );
    const colour = name === 'cases' ? VERMILION : INK;
    const layers = [
      isSmoothed
        ? { label: 'Each day', colour: GREY, points, as: 'faint' as const }
        : { label: column, colour, points },
      ...(isSmoothed ? [{ label: 'Mean of 7 days', colour, points: smoothed(data, name) }] : []),
      ...(marked.size > 0
        ? [
            {
              label: 'Batch dump',
              colour: BLUE,
              points: points.filter(([when]) => marked.has(when)),
              as: 'dots' as const,
            },
          ]
        : []),
    ];
    const yLabel = kind === 'level' ? column : `People per ${data.period}`;
    return timelineChart(document, titled(kind === 'level' ? column : `New ${label}`, data.place), layers, {
      yLabel,
      width: counts.length === 1 ? FULL_WIDTH : undefined,
    });
  });
}

export function dataPage(survey: Survey, document: Document): string {
  const charts = survey.places
    .slice(0, MOST_DRAWN)
    .flatMap(({ data }) => [...seriesCharts(document, data), ...delayCharts(document, data)]);
  return studyPage(
    'Reported counts',
    'New counts after corrections. A gap in a line is a missing report, and not a zero.',
    survey,
    [
      {
        title: survey.places.length > MOST_DRAWN ? `The first ${MOST_DRAWN} series` : 'Series',
        content: figures(charts),
      },
      comparisonSection(document, survey.compared),
      survey.overview.length > 0 ? { title: 'Places', content: htmlTable(overviewTable(survey)) } : undefined,
    ],
  );
}
