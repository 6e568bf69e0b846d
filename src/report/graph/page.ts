import * as Plot from '@observablehq/plot';
import { countOf, formatNumber } from '../../base/format.ts';
import type { ExaminedGraph, GraphResult, GraphSummary } from '../../ensemble/graph/result.ts';
import { type Chart, chartOf, HALF_WIDTH, plotPanel, tickText } from '../charts/chart.ts';
import { degreeCharts } from '../charts/degrees.ts';
import { networkPanel } from '../charts/network.ts';
import { BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, VERMILION } from '../charts/palette.ts';
import { figures, htmlTable, pageOf, warningNote } from '../html.ts';
import { markup } from '../markup.ts';
import { layOut, MOST_EDGES_DRAWN, MOST_NODES_DRAWN } from './layout.ts';
import { caveatLines, descriptionLines, graphTables } from './tables.ts';

const MOST_GRAPHS_DRAWN = 16;
const MOST_LABELLED = 40;
const LONE_WIDTH = 800;
/** Okabe and Ito's colours, then four of Paul Tol's, as a school has more classes than seven. */
const GROUP_COLOURS = [
  BLUE,
  VERMILION,
  GREEN,
  ORANGE,
  PURPLE,
  SKY,
  INK,
  '#999933',
  '#882255',
  '#332288',
  '#ddcc77',
];

type Pair = readonly [number, number];

export function renderGraphReport({ title, graphs, warnings }: GraphResult, document: Document): string {
  const summaries = graphs.map(({ summary }) => summary);
  const drawn = graphs.slice(0, MOST_GRAPHS_DRAWN);
  const several = graphs.length > 1;
  const titled = (heading: string, { name }: GraphSummary): string =>
    several ? `${heading}: ${name}` : heading;
  const [measures, ...parts] = graphTables(summaries);
  const drawings = drawn
    .filter(({ summary }) => summary.nodes <= MOST_NODES_DRAWN && summary.edges <= MOST_EDGES_DRAWN)
    .map((graph) => drawingOf(titled('The graph', graph.summary), graph, several ? HALF_WIDTH : LONE_WIDTH));
  const degrees = drawn.flatMap(({ summary }) =>
    degreeCharts(document, titled('Degrees', summary), summary, true),
  );
  const reach = drawn.flatMap(({ summary }) => [
    ...(summary.edges > 0 ? [pathChart(document, titled('Path lengths', summary), summary)] : []),
    ...(summary.measures.components > 1
      ? [componentChart(document, titled('Components', summary), summary)]
      : []),
  ]);
  const lead = [
    descriptionLines(summaries).map((line) => markup`<p>${line}.</p>`),
    drawn.length < graphs.length && markup`<p>Charts show the first ${MOST_GRAPHS_DRAWN} graphs.</p>`,
    warnings.map(warningNote),
  ];
  const tables = [
    htmlTable(measures),
    caveatLines(summaries).map((line) => markup`<p>${line}</p>`),
    parts.map((table) => markup`<h3>${table.title}</h3>${htmlTable(table)}`),
  ];
  const sections = [
    drawings.length > 0 ? { title: 'Drawing', content: figures(drawings) } : undefined,
    { title: 'Measures', content: tables },
    { title: 'Degrees', content: figures(degrees) },
    { title: 'Paths and components', content: figures(reach) },
  ];
  return pageOf(title, lead, sections, 'A generated graph is that of the first replicate.');
}

function drawingOf(title: string, { summary, content }: ExaminedGraph, width: number): Chart {
  const { labels, ends, groupOf, directed } = content();
  const colourOf = (group: number): string => GROUP_COLOURS[group] ?? GREY;
  const hasArrows = directed && summary.edges <= 1000;
  const panel = networkPanel({
    positions: layOut(labels.length, ends),
    edges: hasArrows ? [] : ends,
    routes: hasArrows ? ends : [],
    routeColour: GREY,
    colours: labels.map((_, node) => colourOf(groupOf?.[node] ?? 0)),
    labels,
    showsLabels: labels.length <= MOST_LABELLED,
    width,
    height: width === HALF_WIDTH ? 430 : Math.min(700, 380 + 8 * labels.length),
  });
  const legend = summary.groups.slice(0, GROUP_COLOURS.length + 1).map(({ name }, group) => ({
    label: group === GROUP_COLOURS.length && summary.groups.length > group + 1 ? 'other groups' : name,
    colour: colourOf(group),
    shape: 'box' as const,
  }));
  const note = `${countOf(summary.nodes, 'person', 'people')} and ${countOf(summary.edges, 'edge')}.`;
  return chartOf(title, panel, { note, legend });
}

function pathChart(
  document: Document,
  title: string,
  { path_lengths: lengths, measures, sampled }: GraphSummary,
): Chart {
  const gap = lengths.length > 100 ? 0 : 0.08;
  const panel = plotPanel(document, {
    height: 240,
    x: { label: 'Edges on the shortest path', domain: [0.5, Math.max(8, lengths.length) + 0.5] },
    y: { label: 'Share of connected pairs', nice: true },
    marks: [
      lengths.length > 300
        ? Plot.areaY(
            lengths.filter((_, i) => i % Math.ceil(lengths.length / 1000) === 0),
            { x: '0', y: '1', fill: BLUE },
          )
        : Plot.rectY(lengths, {
            x1: ([length]: Pair) => length - 0.5 + gap,
            x2: ([length]: Pair) => length + 0.5 - gap,
            y: ([, share]: Pair) => share,
            fill: BLUE,
          }),
      Plot.ruleY([0], { strokeOpacity: 0.5 }),
    ],
  });
  const sample = sampled.path_sources
    ? `, from a sample of ${countOf(sampled.path_sources, 'person', 'people')}`
    : '';
  return chartOf(title, panel, { note: `Mean ${formatNumber(measures.mean_path_length)}${sample}.` });
}

function componentChart(
  document: Document,
  title: string,
  { component_sizes: sizes, measures }: GraphSummary,
): Chart {
  const [[largest]] = sizes;
  const commonest = Math.max(...sizes.map(([, count]) => count));
  const axis = (label: string, greatest: number): Plot.ScaleOptions => {
    const powers = Math.max(1, Math.ceil(Math.log10(greatest)));
    const ticks = Array.from({ length: powers + 1 }, (_, power) => 10 ** power);
    return { label, type: 'log', domain: [1, 10 ** powers], ticks, tickFormat: tickText, inset: 8 };
  };
  const panel = plotPanel(document, {
    height: 240,
    x: axis('People in the component', largest),
    y: axis('Components', commonest),
    marks: [Plot.dot(sizes, { fill: BLUE, r: 3.5 })],
  });
  const note = `${countOf(measures.components, 'component')}; the largest has ${countOf(largest, 'person', 'people')}.`;
  return chartOf(title, panel, { note });
}
