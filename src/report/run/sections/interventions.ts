import { bandsOf, activeCurvesChart } from '../../charts/curves.ts';
import { figures, htmlTable, type Section } from '../../html.ts';
import { interventionsOf, interventionsTable } from '../tables.ts';
import { caseStrokes, type Drawing, hasSpread, sharedStart } from './shared.ts';

const DAILY: Record<string, string> = {
  scale: 'Share of the day in force',
  move: 'People moved per day',
  isolate: 'People isolated per day',
  trace: 'People quarantined per day',
  test: 'Tests per day',
};

export function interventionsSection({ document, cases }: Drawing): Section | undefined {
  const table = interventionsTable(cases);
  if (!table) return undefined;
  const strokes = caseStrokes(cases);
  const charts = interventionsOf(cases).flatMap(({ name, type }) =>
    [
      [name, DAILY[type]],
      [`${name}.held`, 'People cut off'],
      [`${name}.positives`, 'Positive results per day'],
      [`${name}.backlog`, 'People left waiting'],
    ].flatMap(([variable, yLabel]) => {
      const active = cases.filter(
        ({ daily }) => Object.hasOwn(daily, variable) && daily[variable].mean.some((value) => value > 0),
      );
      const withBands = active.length <= 2 && type !== 'scale' && active.some(hasSpread);
      const curves = active.map((each) => ({
        label: each.name === 'default' ? name : each.name,
        ...strokes[cases.indexOf(each)],
        values: each.daily[variable].mean,
        bands: withBands ? bandsOf(each.daily[variable]) : undefined,
      }));
      const note = withBands
        ? 'Lines are means; bands hold 95% of replicates.'
        : active.some(hasSpread)
          ? 'Means over replicates.'
          : undefined;
      return curves.length > 0
        ? [
            activeCurvesChart(document, `${name}: ${yLabel.toLowerCase()}`, curves, {
              yLabel,
              start: sharedStart(cases),
              note,
              height: 230,
            }),
          ]
        : [];
    }),
  );
  return { title: table.title, content: [htmlTable(table), figures(charts.slice(0, 24))] };
}
