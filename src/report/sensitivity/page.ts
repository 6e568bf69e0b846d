import type { Estimate, Provenance } from '../../ensemble/result.ts';
import type { Sensitivity } from '../../sensitivity/result.ts';
import { labelledBars } from '../charts/bars.ts';
import type { Chart } from '../charts/chart.ts';
import { BLUE, SKY } from '../charts/palette.ts';
import { figures, htmlTable, opening, pageOf, warningNote } from '../html.ts';
import type { Measure } from '../outcomes.ts';
import { scenarioSection } from '../run/sections/setup.ts';
import { labelOf, midSentence } from '../run/words.ts';
import {
  indicesTable,
  isTurning,
  measuresOf,
  rankedFor,
  sensitivityFindings,
  type Subject,
  titleOf,
} from './tables.ts';

const MOST_SUBJECTS_DRAWN = 12;
const MOST_CHARTS = 8;
const MOST_BARS = 15;

export function sensitivityPage(
  sensitivity: Sensitivity,
  subjects: readonly Subject[],
  provenance: Pick<Provenance, 'text' | 'overrides' | 'inputs'>,
  document: Document,
): string {
  const chartsOf = (subject: Subject, count: number): Chart[] =>
    measuresOf(subject)
      .slice(0, count)
      .map((measure) => influenceChart(document, subject, measure));
  const first = subjects.find((subject) => measuresOf(subject).length > 0);
  const sections = [
    opening(sensitivityFindings(sensitivity, subjects), first && chartsOf(first, 1)[0]),
    ...subjects.map((subject, i) => ({
      title: titleOf(subject),
      content: [
        figures(
          chartsOf(subject, i < MOST_SUBJECTS_DRAWN ? MOST_CHARTS : 0).slice(subject === first ? 1 : 0),
        ),
        htmlTable(indicesTable(subject, sensitivity)),
      ],
    })),
    scenarioSection({ provenance }),
  ];
  return pageOf(
    sensitivity.title,
    sensitivity.warnings.map(warningNote),
    sections,
    'Every figure here is simulated.',
  );
}

function influenceChart(document: Document, subject: Subject, { name, label }: Measure): Chart {
  const ranked = rankedFor(subject, name).slice(0, MOST_BARS);
  const labels = ranked.map(([parameter]) => labelOf(subject.description, parameter).label);
  const title = `What drives ${subject.baseline ? 'the change in ' : ''}${midSentence(label)}`;
  const bars = (
    estimates: readonly (Estimate | undefined)[],
    scale: number,
  ): { values: number[]; ranges: (number[] | undefined)[] } => ({
    values: estimates.map((each) => scale * (each?.estimate ?? 0)),
    ranges: estimates.map((each) => each?.ci95?.map((end) => scale * end)),
  });
  if (ranked[0][1].total.estimate === null) {
    const isShown = ranked.map(([parameter]) => !isTurning(subject, name, parameter));
    const series = {
      label: 'PRCC',
      colour: BLUE,
      ...bars(
        ranked.map(([, { prcc }], i) => (isShown[i] ? prcc : undefined)),
        1,
      ),
    };
    return labelledBars(
      document,
      title,
      labels.map((text, i) => (isShown[i] ? text : `${text} (turns)`)),
      [series],
      {
        xLabel: 'Partial rank correlation',
        note: 'Above 0 it rises with the input, and below 0 it falls. Lines are 95% intervals.',
        rowHeight: 26,
      },
    );
  }
  const chance = subject.chance ? [subject.chance[name]] : [];
  const series = [
    {
      label: 'Alone (first order)',
      colour: BLUE,
      ...bars([...ranked.map(([, { first }]) => first), ...chance], 100),
    },
    {
      label: 'With other inputs too (total)',
      colour: SKY,
      ...bars([...ranked.map(([, { total }]) => total), ...chance], 100),
    },
  ];
  return labelledBars(document, title, [...labels, ...chance.map(() => 'Chance')], series, {
    xLabel: 'Share of the variance, %',
    note: 'Lines are 95% intervals.',
    rowHeight: 32,
  });
}
