/** A decorative picture for each kind of example. They show no results. */
import type { JSX } from 'preact';
import { BLUE, GREEN, GREY, ORANGE, VERMILION } from '../../report/charts/palette.ts';
import type { Example } from '../state/examples.ts';

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);
const hump = (x: number, middle: number, width: number): number => Math.exp(-(((x - middle) / width) ** 2));
const wobble = (i: number): number => Math.sin(i * i * 12.99);

function line(height: (x: number) => number, colour: string, width = 2.5, step = 2): JSX.Element {
  const points = range(200 / step + 1).map((i) => `${10 + step * i},${(72 - height(step * i)).toFixed(1)}`);
  return (
    <polyline
      points={points.join(' ')}
      fill="none"
      stroke={colour}
      stroke-width={width}
      stroke-linejoin="round"
    />
  );
}

function web(hasRings: boolean): JSX.Element[] {
  const nodes = range(24).map((i) => [18 + 8 * i + 6 * wobble(i), 14 + 26 * (i % 3) + 7 * wobble(i + 31)]);
  const edges = nodes.flatMap(([x, y], i) =>
    nodes.slice(0, i).flatMap(([u, v]) => (Math.hypot(x - u, y - v) < 38 ? [`M${x} ${y}L${u} ${v}`] : [])),
  );
  return [
    <path d={edges.join('')} stroke={GREY} stroke-opacity="0.55" />,
    ...nodes.map(([x, y], i) => (
      <circle
        cx={x}
        cy={y}
        r="4.5"
        fill={i < (hasRings ? 3 : 7) ? GREEN : i < (hasRings ? 7 : 14) ? VERMILION : BLUE}
      />
    )),
    ...(hasRings ? nodes.slice(4, 10) : []).map(([x, y]) => (
      <circle cx={x} cy={y} r="8" fill="none" stroke="currentColor" />
    )),
  ];
}

const SKETCHES: Record<Example['thumbnail'], () => JSX.Element[]> = {
  curves: () => [line((x) => 62 * hump(x, 62, 22), VERMILION), line((x) => 26 * hump(x, 115, 46), BLUE)],
  network: () => web(false),
  tracing: () => web(true),
  epochs: () => [
    <path d="M10 16H55V58H100V30H150V52H210" fill="none" stroke={BLUE} stroke-width="2" />,
    line((x) => 36 * hump(x, 48, 22) + 56 * hump(x, 142, 28), VERMILION),
  ],
  noise: () =>
    range(5).map((run) =>
      line(
        (x) => (30 + 7 * run) * hump(x, 125 - 9 * run, 62) + 2.5 * wobble(x + run),
        run === 2 ? VERMILION : ORANGE,
        run === 2 ? 2.5 : 1,
        5,
      ),
    ),
  grid: () =>
    range(20 * 7).map((i) => {
      const [x, y] = [i % 20, Math.floor(i / 20)];
      const heat = Math.max(
        hump(Math.hypot(x - 5, y - 3), 2.6, 1.3),
        hump(Math.hypot(x - 15, y - 2), 0, 2.2),
      );
      return (
        <rect
          x={10 + 10 * x}
          y={6 + 10 * y}
          width="9"
          height="9"
          rx="1.5"
          fill={VERMILION}
          opacity={0.1 + 0.9 * heat}
        />
      );
    }),
  groups: () =>
    [46, 62, 52, 34, 18].map((height, i) => (
      <rect x={30 + 34 * i} y={72 - height} width="24" height={height} rx="3" fill={i > 2 ? GREEN : BLUE} />
    )),
  places: () => [
    <path d="M55 42 130 28 185 54" fill="none" stroke={GREY} stroke-width="2" stroke-dasharray="4 4" />,
    <circle cx="55" cy="42" r="28" fill={VERMILION} />,
    <circle cx="130" cy="28" r="16" fill={ORANGE} />,
    <circle cx="185" cy="54" r="8" fill={BLUE} />,
  ],
  dots: () => [
    line((x) => 58 * hump(x, 90, 42), VERMILION),
    ...range(14).map((i) => (
      <circle
        cx={12 + 15 * i}
        cy={72 - hump(15 * i, 90, 42) * (58 + 8 * wobble(i))}
        r="3"
        fill="currentColor"
      />
    )),
  ],
};

export function Thumbnail({ kind }: { kind: Example['thumbnail'] }): JSX.Element {
  return (
    <svg class="thumbnail" viewBox="0 0 220 80" aria-hidden="true">
      {SKETCHES[kind]()}
    </svg>
  );
}
