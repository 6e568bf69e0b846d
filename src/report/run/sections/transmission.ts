/** Who infected whom: as statistics, and on a small network as a picture. */
import { countOf, formatNumber } from '../../../base/format.ts';
import type { CaseResult, NetworkSnapshot, NetworkOutbreak } from '../../../ensemble/result.ts';
import { frequencyBars } from '../../charts/bars.ts';
import {
  captioned,
  type Chart,
  chartOf,
  FULL_WIDTH,
  type LegendEntry,
  type Panel,
  tiled,
} from '../../charts/chart.ts';
import { curvesChart } from '../../charts/curves.ts';
import { networkPanel } from '../../charts/network.ts';
import { compartmentStrokes, GREY, INK } from '../../charts/palette.ts';
import { layOut } from '../../graph/layout.ts';
import { figures, type Section } from '../../html.ts';
import { caseStrokes, type Drawing, sharedStart, titleFor } from './shared.ts';

const MOST_OUTBREAKS = 8;
/** R is shown for the days that have this many cases, nearly all of whom are no longer infectious. */
const LEAST_CASES = 20;

export function transmissionSection({ document, cases }: Drawing): Section | undefined {
  const strokes = caseStrokes(cases);
  const recorded = cases.flatMap((each, i) =>
    each.transmission ? [{ each, ...each.transmission, stroke: strokes[i] }] : [],
  );
  if (recorded.length === 0) return undefined;
  const curves = recorded.map(({ each, by_day, stroke }) => {
    const solid = by_day.filter(
      ({ cases: count, unfinished }) => count >= LEAST_CASES && unfinished <= count / 20,
    );
    return {
      label: each.name === 'default' ? 'R' : each.name,
      ...stroke,
      days: solid.map(({ day }) => day),
      values: solid.map(({ r }) => r),
    };
  });
  const lastDay = Math.max(1, ...curves.map(({ days }) => days.at(-1) ?? 0));
  const threshold = { label: 'R = 1', colour: GREY, dash: '4 3', days: [0, lastDay], values: [1, 1] };
  const note = `The mean number infected by those infected on each day that has ${LEAST_CASES} cases or more, over all replicates.`;
  const byDay = curvesChart(document, 'R by day of infection', [threshold, ...curves], {
    yLabel: 'R',
    start: sharedStart(cases),
    note,
    width: FULL_WIDTH,
  });
  const distributions = recorded.flatMap(({ each, offspring, generation_time, stroke: { colour } }) => [
    frequencyBars(document, titleFor('Offspring', each), offspring.counts, {
      xLabel: 'People infected by one case',
      colour,
      note: `Mean ${formatNumber(offspring.mean ?? 0, 3)}, variance ${formatNumber(offspring.variance ?? 0, 3)}, over the whole epidemic.`,
    }),
    frequencyBars(document, titleFor('Generation time', each), generation_time.counts, {
      xLabel: 'Days between infections',
      colour,
      note:
        generation_time.mean === null
          ? 'Nobody was infected.'
          : `Mean ${formatNumber(generation_time.mean, 3)} days.`,
    }),
  ]);
  return { title: 'Transmission', content: figures([byDay, ...distributions]) };
}

export function networkOutbreaksSection({ cases }: Drawing): Section | undefined {
  const layouts = new Map<string, Float64Array>();
  // Miniatures only illustrate, so those of the first and the last case will do.
  const shown = cases.filter(({ story }, i) => !story?.isMiniature || i === 0 || i === cases.length - 1);
  const charts = shown
    .flatMap((each) => (each.story ? [[each, each.story] as const] : []))
    .slice(0, MOST_OUTBREAKS)
    .map(([each, story]) => {
      const key = story.edges.join();
      const positions = layouts.get(key) ?? layOut(story.scenes[0].compartments.length, story.edges);
      layouts.set(key, positions);
      return outbreakChart(each, story, positions);
    });
  return charts.length > 0 ? { title: 'One outbreak', content: figures(charts) } : undefined;
}

/** A colour for each compartment, in their order. */
export function compartmentLegend({ description }: CaseResult): LegendEntry[] {
  const strokes = compartmentStrokes(description);
  return description.compartments.map(({ name }) => ({
    label: name,
    colour: strokes.get(name)?.colour ?? INK,
    shape: 'box' as const,
  }));
}

export function snapshotPanel(
  { edges, labels }: NetworkOutbreak,
  { compartments, cutOff, routes }: NetworkSnapshot,
  legend: readonly LegendEntry[],
  placing: { positions: Float64Array; width: number; height: number },
): Panel {
  const colours = Array.from(compartments, (compartment) => legend[compartment].colour);
  const ringed = [...cutOff.keys()].filter((node) => cutOff[node]);
  return networkPanel({ ...placing, edges, colours, ringed, routes, labels });
}

function outbreakChart(each: CaseResult, story: NetworkOutbreak, positions: Float64Array): Chart {
  const { scenes, replicate, infections, isMiniature } = story;
  const legend = compartmentLegend(each);
  const placing = { positions, width: Math.floor(FULL_WIDTH / 3), height: 340 };
  const panels = scenes.map((snapshot, i) =>
    captioned(
      `${['Before', 'At its height', 'After'][i]}: day ${formatNumber(snapshot.day, 3)}`,
      snapshotPanel(story, snapshot, legend, placing),
    ),
  );
  const rings = scenes.some(({ cutOff }) => cutOff.includes(1)) ? ' Ringed people are isolated.' : '';
  const which = isMiniature
    ? `For illustration, the same scenario with ${scenes[0].compartments.length} people, the largest of a few outbreaks: `
    : each.replicates > 1
      ? `Replicate ${replicate + 1}, the largest outbreak of the first ${Math.min(20, each.replicates)}: `
      : '';
  const note = `${which}${countOf(infections, 'case')}. Arrows are routes of infection.${rings}`;
  return chartOf(titleFor('The network', each), tiled(panels, 3), { note, legend });
}
