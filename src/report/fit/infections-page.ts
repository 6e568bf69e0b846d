import type { InfectionDay, InfectionsFit } from '../../fit/infections/infections.ts';
import type { Study } from '../../fit/study.ts';
import { type Chart, FULL_WIDTH } from '../charts/chart.ts';
import { BLUE, INK, ORANGE, VERMILION } from '../charts/palette.ts';
import { figures, htmlTable } from '../html.ts';
import { comparisonSection } from './data-page.ts';
import { studyPage, titled } from './parts.ts';
import { infectionsTable, MOSTLY_OBSERVED } from './surveillance-tables.ts';
import { type Layer, timelineChart } from '../charts/timeline.ts';

const DAYS_LISTED = 28;

/** The last days, of whose infections the counts show less than half, have a colour of their own. */
function layersOf(days: readonly InfectionDay[], key: 'r' | 'infections'): Layer[] {
  const last = days.findLastIndex(({ observed_share }) => observed_share >= MOSTLY_OBSERVED);
  const layer = (label: string, colour: string, part: readonly InfectionDay[]): Layer => ({
    label,
    colour,
    points: part.map((day) => [day.date, day[key]?.median ?? null]),
    bands: [part.map(({ date, [key]: each }) => [date, each?.ci95[0] ?? null, each?.ci95[1] ?? null])],
  });
  return [
    layer('Median and 95% credible interval', BLUE, days.slice(0, last + 1)),
    layer('Mostly not yet observed', ORANGE, days.slice(Math.max(0, last))),
  ].filter(({ points }) => points.length > 1 || points.length === days.length);
}

function chartsOf(document: Document, { place, days, curve }: InfectionsFit): Chart[] {
  const ceilingOf = (key: 'r' | 'infections'): number =>
    Math.ceil(2 * days.reduce((most, day) => Math.max(most, day[key]?.median ?? 0), 1));
  const cut = (key: 'r' | 'infections'): { ceiling: number; note?: string } => {
    const ceiling = ceilingOf(key);
    const isCut = days.some((day) => (day[key]?.ci95[1] ?? 0) > ceiling);
    return { ceiling, note: isCut ? `Values above ${ceiling} are cut off.` : undefined };
  };
  const counts: Layer[] = [
    {
      label: 'Reported',
      colour: VERMILION,
      as: 'dots',
      points: curve.map((each) => [each.date, each.reported]),
    },
    { label: 'Fitted', colour: INK, points: curve.map((each) => [each.date, each.fitted]) },
  ];
  return [
    timelineChart(document, titled('Effective reproduction number', place), layersOf(days, 'r'), {
      yLabel: 'R',
      level: 1,
      width: FULL_WIDTH,
      ...cut('r'),
    }),
    timelineChart(document, titled('Infections', place), layersOf(days, 'infections'), {
      yLabel: 'People per day',
      ...cut('infections'),
    }),
    ...(curve.length > 0
      ? [timelineChart(document, titled('Cases', place), counts, { yLabel: 'People' })]
      : []),
  ];
}

export function infectionsPage(study: Study<InfectionsFit>, document: Document): string {
  const summary =
    'The renewal equation, fitted to the counts through their delays. The intervals cover chance in infection and in reporting, and the unknown course of R. They take the delays and the generation time as known, and the share of infections that is ever reported as constant.';
  return studyPage('R by date of infection', summary, study, [
    ...study.places.map(({ fit }) => ({
      title: fit.place || 'Fit',
      content: [figures(chartsOf(document, fit)), htmlTable(infectionsTable(fit, DAYS_LISTED))],
    })),
    comparisonSection(
      document,
      study.places.map(({ data }) => data),
    ),
  ]);
}
