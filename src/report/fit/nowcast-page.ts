import type { Nowcast } from '../../fit/nowcast/nowcast.ts';
import type { Study } from '../../fit/study.ts';
import { type Chart, FULL_WIDTH } from '../charts/chart.ts';
import { BLUE, INK, VERMILION } from '../charts/palette.ts';
import { figures, htmlTable } from '../html.ts';
import { delayCharts } from './delay-chart.ts';
import { studyPage, titled } from './parts.ts';
import { nowcastRecordTable, nowcastTable } from './surveillance-tables.ts';
import { type Layer, timelineChart } from '../charts/timeline.ts';

const DAYS_LISTED = 14;
const DAYS_DRAWN = 70;

function fan(label: string, days: Nowcast['days']): Layer {
  return {
    label: `${label}, with 50% and 95% prediction intervals`,
    colour: BLUE,
    points: days.map(({ date, median }) => [date, median]),
    bands: (['ci95', 'ci50'] as const).map((key) => days.map((day) => [day.date, ...day[key]])),
  };
}

function chartsOf(document: Document, { place, days, as_of, replayed = [] }: Nowcast): Chart[] {
  const recent = days.slice(-DAYS_DRAWN);
  const options = { yLabel: 'People', width: FULL_WIDTH };
  const reported: Layer = {
    label: `Reported by ${as_of}`,
    colour: VERMILION,
    as: 'dots',
    points: recent.map((day) => [day.date, day.reported]),
  };
  const newest = replayed.filter((each, i) => each.as_of !== replayed[i + 1]?.as_of);
  const outcomes: Layer = {
    label: 'In the end',
    colour: INK,
    as: 'dots',
    points: newest.map((each) => [each.date, each.observed]),
  };
  return [
    ...(recent.length > 0
      ? [
          timelineChart(
            document,
            titled('Nowcast', place),
            [fan('Eventual count', recent), reported],
            options,
          ),
        ]
      : []),
    ...(newest.length > 1
      ? [
          timelineChart(
            document,
            titled('Past nowcasts', place),
            [fan('First nowcast of each date', newest), outcomes],
            options,
          ),
        ]
      : []),
  ];
}

export function nowcastPage(study: Study<Nowcast>, document: Document): string {
  const summary =
    'What each count will be once its late reports are in. The intervals cover chance and the errors that such nowcasts have made so far. They do not foresee a holiday or a change in reporting.';
  const fits = study.places.map(({ fit }) => fit);
  return studyPage('Nowcast', summary, study, [
    ...study.places.map(({ fit, data }) => ({
      title: fit.place || 'Eventual counts',
      content: [
        figures([...chartsOf(document, fit), ...delayCharts(document, data)]),
        htmlTable(nowcastTable(fit, DAYS_LISTED)),
      ],
    })),
    fits[0].track_record && { title: 'Track record', content: htmlTable(nowcastRecordTable(fits)) },
  ]);
}
