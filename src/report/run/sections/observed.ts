import { parseDate } from '../../../base/dates.ts';
import { bandLayer, dataLayer } from '../../charts/bands.ts';
import { FULL_WIDTH } from '../../charts/chart.ts';
import { timelineChart } from '../../charts/timeline.ts';
import { figures, type Section } from '../../html.ts';
import { caseStrokes, type Drawing, hasSpread, sharedStart } from './shared.ts';

const MOST_STREAMS = 12;
/** A projection that rises higher than this many times the data would hide them, but for a log scale. */
const MOST_ABOVE_DATA = 8;

/** What each case would report, with the data of the scenario's `calibrate` section drawn on it. */
export function observedSection({ document, cases }: Drawing): Section | undefined {
  const { observed = [] } = cases[0].description;
  if (observed.length === 0) return undefined;
  const origin = parseDate(sharedStart(cases) ?? '');
  const strokes = caseStrokes(cases);
  const charts = observed
    .filter(({ values }) => values.length > 0)
    .slice(0, MOST_STREAMS)
    .map(({ name, variable, isShare, days, values }) => {
      const highest = cases.flatMap(
        ({ daily }) => daily[variable]?.quantiles[0.975].reduce((a, b) => Math.max(a, b)) ?? [],
      );
      const isLog =
        !isShare && Math.max(...highest) > MOST_ABOVE_DATA * values.reduce((a, b) => Math.max(a, b), 1);
      const least = isLog ? 1 : -Infinity;
      const layers = cases.flatMap((each, c) => {
        const own = each.description.observed?.find((series) => series.variable === variable)?.days ?? [];
        if (own.length === 0) return [];
        const look = { label: each.name === 'default' ? 'Model' : each.name, ...strokes[c] };
        return [
          bandLayer(
            look,
            own,
            origin,
            (level, i) => Math.max(least, each.daily[variable].quantiles[level][own[i]]),
            hasSpread(each) ? [[0.025, 0.975]] : [],
          ),
        ];
      });
      const errors = isShare
        ? 'Only days with data include the error of the sample.'
        : 'They include the errors of reporting.';
      return timelineChart(
        document,
        `${name}: data and projection`,
        [
          ...layers,
          dataLayer(
            days,
            values.map((value) => Math.max(least, value)),
            origin,
          ),
        ],
        {
          yLabel: isShare ? 'Share' : isLog ? 'Reported, on a log scale from 1' : 'Reported',
          scale: isLog ? 'log' : undefined,
          note: cases.some(hasSpread)
            ? `Lines are medians; bands hold 95% of replicates. ${errors}`
            : undefined,
          width: observed.length > 2 ? undefined : FULL_WIDTH,
          height: 340,
        },
      );
    });
  return { title: 'Against the data', content: figures(charts) };
}
