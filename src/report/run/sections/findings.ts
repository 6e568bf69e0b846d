/** The opening of a report: its findings, and the one chart that shows them. */
import { capitalised, listOf } from '../../../base/format.ts';
import type { CaseResult, MetricSummary, Result } from '../../../ensemble/result.ts';
import { type Chart, chartOf, tiled } from '../../charts/chart.ts';
import { activeCurvesChart, bandsOf } from '../../charts/curves.ts';
import { VERMILION } from '../../charts/palette.ts';
import { type RangeRow, rangesPanel } from '../../charts/ranges.ts';
import { opening, type Section } from '../../html.ts';
import { axisOf, type Measure, outcomeOf } from '../../outcomes.ts';
import { findingsOf, leadingMeasures } from '../findings/findings.ts';
import { inWords, labelOf, midSentence, quoted } from '../words.ts';
import { sweepChart } from './comparison.ts';
import { curveSetsOf } from './curves.ts';
import { planeChart } from './economics.ts';
import { opensWithSizes, sizesChart } from './outbreaks.ts';
import { caseStrokes, type Drawing, hasSpread } from './shared.ts';

const MOST_WITH_TWO_PANELS = 5;

export function findingsSection(drawing: Drawing, result: Result): Section {
  return opening(findingsOf(result), leadingChart(drawing, result));
}

function leadingChart(drawing: Drawing, { cases, economics }: Result): Chart {
  const { document } = drawing;
  if (economics?.length === 1) return planeChart(document, cases, economics[0]);
  const measures = leadingMeasures(cases);
  if (cases.length > 1 && measures.length > 0)
    return sweepChart(document, cases, measures[0]) ?? rangesChart(drawing, measures);
  return opensWithSizes(cases) ? sizesChart(drawing) : courseChart(document, cases[0]);
}

function courseChart(document: Document, each: CaseResult): Chart {
  const { description, daily } = each;
  const { start } = description;
  const infected = description.compartments.filter(({ role }) => role === 'infected');
  if (infected.length === 0) {
    const { title, curves, note } = curveSetsOf(each).everyone;
    return activeCurvesChart(document, title, curves, { yLabel: 'People', start, note });
  }
  const name = infected.length === 1 ? infected[0].name : 'new_infections';
  const title = infected.length === 1 ? 'People infected at one time' : labelOf(description, name).label;
  const spread = hasSpread(each);
  const curve = {
    label: spread ? 'The middle run of each day' : title,
    colour: VERMILION,
    values: daily[name].quantiles['0.5'],
    bands: spread ? bandsOf(daily[name], true) : undefined,
  };
  const note = spread ? 'The dark band holds half of the runs, and the light one 95%.' : undefined;
  return activeCurvesChart(document, title, [curve], { yLabel: 'People', start, note, height: 260 });
}

function rangesChart({ document, cases }: Drawing, measures: readonly Measure[]): Chart {
  const [measure] = measures;
  const { name, isProportion } = measure;
  const strokes = caseStrokes(cases);
  const spread = cases.some(hasSpread);
  const rowsOf = (
    summaryOf: (each: CaseResult) => MetricSummary | undefined,
    { scale } = axisOf(measure),
  ): RangeRow[] =>
    cases.map((each, i) => {
      const summary = summaryOf(each);
      const outcome = outcomeOf(summary);
      const row = {
        label: each.name.includes('=') ? each.name : inWords(each.name),
        colour: strokes[i].colour,
      };
      if (!summary || !outcome) return row;
      const scaled = (ends: readonly (number | null)[] | null): RangeRow['outer'] =>
        spread && ends ? [scale * (ends[0] ?? 0), scale * (ends[1] ?? 0)] : undefined;
      if (isProportion) return { ...row, centre: scale * (summary.mean ?? 0), outer: scaled(summary.ci95) };
      const inner = scaled([summary.quantiles['0.25'], summary.quantiles['0.75']]);
      return { ...row, centre: scale * outcome.median, outer: scaled([outcome.low, outcome.high]), inner };
    });
  const shown = measures.slice(0, spread || isProportion || cases.length > MOST_WITH_TWO_PANELS ? 1 : 2);
  const panels = shown.map((each) =>
    rangesPanel(
      document,
      rowsOf(({ metrics }) => metrics[each.name], axisOf(each)),
      axisOf(each).label,
    ),
  );
  const baselines = new Set(cases.flatMap(({ differences }) => differences?.baseline ?? []));
  if (spread && !isProportion && baselines.size === 1 && cases.length <= MOST_WITH_TWO_PANELS) {
    const xLabel = `Change from ${quoted([...baselines][0])}, run by run`;
    panels.push(
      rangesPanel(
        document,
        rowsOf(({ differences }) => differences?.metrics[name]),
        xLabel,
      ),
    );
  }
  const note = isProportion
    ? 'Dots are shares of the runs. Lines show how far more runs could move them (95% intervals).'
    : 'Dots are the middle runs. Thick lines hold half of the runs, and thin ones 95%.';
  const title =
    isProportion && spread
      ? `How often: ${midSentence(measure.label)}`
      : capitalised(listOf(shown.map(({ label }) => midSentence(label))));
  return chartOf(title, tiled(panels, 1), { note: spread ? note : undefined });
}
