import { Graph, layout } from '@dagrejs/dagre';
import type { CaseDescription } from '../../ensemble/result.ts';
import { type Markup, markup } from '../markup.ts';
import { type Chart, chartOf, shortened, textWidth } from './chart.ts';
import { compartmentStrokes, GREY, INK, VERMILION } from './palette.ts';

interface Point {
  x: number;
  y: number;
}

interface Box extends Point {
  width: number;
  height: number;
  name?: string;
}

interface Arrow extends Box {
  lines: string[];
  colour: string;
  points: Point[];
}

const LINE_HEIGHT = 14;

/** The compartments as boxes, and the transitions as labelled arrows. */
export function modelDiagram(description: CaseDescription, note?: string): Chart {
  const graph = new Graph({ multigraph: true });
  const frame = {
    rankdir: 'LR',
    nodesep: 26,
    edgesep: 18,
    ranksep: 64,
    marginx: 16,
    marginy: 12,
    width: 0,
    height: 0,
  };
  graph.setGraph(frame);
  const boxes: Box[] = [];
  const arrows: Arrow[] = [];
  const addBox = (name?: string): string => {
    const box = {
      x: 0,
      y: 0,
      name,
      width: name ? Math.max(54, textWidth(name, 17) + 24) : 2,
      height: name ? 42 : 2,
    };
    graph.setNode(`box${boxes.length}`, box);
    return `box${boxes.push(box) - 1}`;
  };
  const ids = new Map(description.compartments.map(({ name }) => [name, addBox(name)]));
  const idOf = (name: string | null): string => ids.get(name ?? '') ?? addBox();
  const moves = description.interventions.flatMap(({ name, from, to }) =>
    from && to ? [{ name, from, to: [{ compartment: to, share: '1' }], by: [], speed: 'intervention' }] : [],
  );
  for (const { name, from, to, by, speed } of [
    ...description.transitions,
    ...moves,
    ...(description.moves ?? []),
  ]) {
    for (const { compartment, share } of to.length > 0 ? to : [{ compartment: null, share: '1' }]) {
      if (compartment === from) continue;
      const text = [
        by.length > 0 ? `${name}, by ${by.join(', ')}` : name,
        speed,
        ...(to.length > 1 ? [`share ${share}`] : []),
      ];
      const lines = text.map((line) => shortened(line, 230, 11));
      const width = Math.max(...lines.map((line) => textWidth(line, 11)));
      const arrow = {
        x: 0,
        y: 0,
        points: [],
        lines,
        width,
        height: LINE_HEIGHT * lines.length,
        colour: by.length > 0 ? VERMILION : GREY,
        labelpos: 'l',
        labeloffset: 4,
      };
      graph.setEdge(idOf(from), idOf(compartment), arrow, `arrow${arrows.push(arrow)}`);
    }
  }
  layout(graph);
  const strokes = compartmentStrokes(description);
  const drawn = boxes.map(({ x, y, width, height, name }) => {
    const colour = strokes.get(name ?? '')?.colour;
    return (
      name &&
      markup`<g data-compartment="${name}"><rect x="${x - width / 2}" y="${y - height / 2}" width="${width}" height="${height}" rx="7" fill="${colour}" fill-opacity="0.14" stroke="${colour}" stroke-width="2"/><text x="${x}" y="${y + 6}" font-size="17" font-weight="600">${name}</text></g>`
    );
  });
  const content = markup`<g text-anchor="middle">${arrows.map(drawArrow)}${drawn}</g>`;
  return chartOf(
    'The model',
    { content, width: Math.ceil(frame.width), height: Math.ceil(frame.height) },
    { note },
  );
}

function drawArrow({ points: route, colour, lines, x, y, width, height }: Arrow): Markup {
  // The arrow runs level under the whole of its label, so that it never cuts through the text.
  const half = (Math.sign(route[route.length - 1].x - route[0].x) * width) / 2;
  const points = route.flatMap((point) =>
    Math.abs(point.x - x) < 1
      ? [
          { x: x - half, y: point.y },
          { x: x + half, y: point.y },
        ]
      : [point],
  );
  const at = (point: Point): string => `${point.x.toFixed(1)} ${point.y.toFixed(1)}`;
  const [before, tip] = points.slice(-2);
  const bends = points.slice(1, -1).map((point, i) => {
    const towards = (other: Point): Point => {
      const share = Math.min(0.5, 24 / (Math.hypot(other.x - point.x, other.y - point.y) || 1));
      return { x: point.x + share * (other.x - point.x), y: point.y + share * (other.y - point.y) };
    };
    return `L${at(towards(points[i]))}Q${at(point)} ${at(towards(points[i + 2]))}`;
  });
  const angle = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
  const label = lines.map(
    (line, i) =>
      markup`<text x="${x}" y="${y - height / 2 + 10 + LINE_HEIGHT * i}" font-size="11" fill="${i === 0 ? INK : '#52606d'}" font-weight="${i === 0 ? 600 : 400}">${line}</text>`,
  );
  return markup`<path d="M${at(points[0])}${bends.join('')}L${at(tip)}" fill="none" stroke="${colour}" stroke-width="1.6"/><path d="M0 0L-10 -4.5V4.5Z" fill="${colour}" transform="translate(${at(tip)}) rotate(${angle.toFixed(1)})"/>${label}`;
}
