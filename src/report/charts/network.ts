import { type Markup, markup } from '../markup.ts';
import { HALF_WIDTH, type Panel, shortened } from './chart.ts';
import { GREY, INK } from './palette.ts';

export interface NetworkDrawing {
  /** The x and the y of each node in turn, as `layOut` gives them. They are scaled to fit. */
  readonly positions: ArrayLike<number>;
  /** The two nodes of each edge in turn. */
  readonly edges: ArrayLike<number>;
  /** One for each node. */
  readonly colours: readonly string[];
  /** Nodes that are isolated or protected: they get a ring, and their edges are faint. */
  readonly ringed?: Iterable<number>;
  /** Arrows, such as routes of infection: the node that each starts from and the node it ends at, in turn. */
  readonly routes?: ArrayLike<number>;
  readonly routeColour?: string;
  /** Shown when the pointer rests on a node. */
  readonly labels?: readonly string[];
  /** Writes the labels beside the nodes too. */
  readonly showsLabels?: boolean;
  readonly width?: number;
  readonly height?: number;
}

type Point = readonly [x: number, y: number];

const MARGIN = 14;
const LABEL_WIDTH = 100;
const RING_GAP = 2.5;

export function networkPanel(drawing: NetworkDrawing): Panel {
  const { edges, colours, labels, routes = [], routeColour = INK } = drawing;
  const { width = HALF_WIDTH, height = Math.round(0.8 * width) } = drawing;
  const points = fitted(drawing.positions, width - (drawing.showsLabels ? LABEL_WIDTH : 0), height);
  const ringed = new Set(drawing.ringed);
  const radius = Math.max(2.2, Math.min(7, 0.11 * Math.sqrt((width * height) / points.length)));
  const [present, cut]: string[][] = [[], []];
  for (let i = 0; i < edges.length; i += 2) {
    const isCut = ringed.has(edges[i]) || ringed.has(edges[i + 1]);
    (isCut ? cut : present).push(`M${at(points[edges[i]])}L${at(points[edges[i + 1]])}`);
  }
  // Many edges must be fainter each, or they merge into a blot.
  const opacity = Math.max(0.1, Math.min(0.6, 12 / Math.sqrt(edges.length)));
  const arrows: Markup[] = [];
  for (let i = 0; i < routes.length; i += 2) {
    const clearance = radius + (ringed.has(routes[i + 1]) ? RING_GAP + 0.5 : 0.5);
    arrows.push(arrow(points[routes[i]], points[routes[i + 1]], clearance, Math.max(4.5, 1.25 * radius)));
  }
  const nodes = points.map(([x, y], node) => {
    const circle = (r: number): Markup =>
      markup`circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${r.toFixed(1)}"`;
    const ring = ringed.has(node) && markup`<${circle(radius + RING_GAP)} fill="#fff" stroke="${INK}"/>`;
    return markup`${ring}<${circle(radius)} fill="${colours[node]}">${labels && markup`<title>${labels[node]}</title>`}</circle>`;
  });
  const names = points.map(
    ([x, y], node) =>
      drawing.showsLabels &&
      markup`<text x="${(x + radius + 3).toFixed(1)}" y="${(y + 4).toFixed(1)}">${shortened(labels?.[node] ?? '', LABEL_WIDTH)}</text>`,
  );
  const lines = (path: string[], strength: number, dash: string): Markup =>
    markup`<path d="${path.join('')}" fill="none" stroke="${GREY}" stroke-opacity="${strength.toFixed(2)}" stroke-dasharray="${dash}"/>`;
  const content = markup`${lines(cut, 0.65 * opacity, '2 3')}${lines(present, opacity, 'none')}<g fill="${routeColour}" stroke="${routeColour}" stroke-width="1.2">${arrows}</g><g stroke="#fff">${nodes}</g>${names}`;
  return { content, width, height };
}

function at([x, y]: Point): string {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}

/** Centred and as large as fits, with one scale for both axes. */
function fitted(positions: ArrayLike<number>, width: number, height: number): Point[] {
  const [xs, ys] = [0, 1].map((axis) =>
    Array.from({ length: positions.length / 2 }, (_, node) => positions[2 * node + axis]),
  );
  const [across, down] = [xs, ys].map((values) => {
    const [least, greatest] = [Math.min(...values), Math.max(...values)];
    return { middle: (least + greatest) / 2, span: greatest - least || 1e-9 };
  });
  const scale = Math.min((width - 2 * MARGIN) / across.span, (height - 2 * MARGIN) / down.span);
  return xs.map((x, node) => [
    width / 2 + scale * (x - across.middle),
    height / 2 + scale * (ys[node] - down.middle),
  ]);
}

/** Stops `clearance` short of `to`, so that the head shows beside the node. */
function arrow(from: Point, to: Point, clearance: number, head: number): Markup {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]) || 1;
  const [dx, dy] = [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
  const point = (back: number, aside: number): string =>
    at([to[0] - back * dx - aside * dy, to[1] - back * dy + aside * dx]);
  const base = clearance + head;
  return markup`<path d="M${at(from)}L${point(base, 0)}"/><path d="M${point(clearance, 0)}L${point(base, 0.4 * head)}L${point(base, -0.4 * head)}Z" stroke="none"/>`;
}
