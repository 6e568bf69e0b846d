/** A chart is one SVG that holds its own title and legend, so that it still makes sense when downloaded. */
import * as Plot from '@observablehq/plot';
import { formatNumber } from '../../base/format.ts';
import { type Content, Markup, markup, withXmlCharacters } from '../markup.ts';
import { INK, type Stroke } from './palette.ts';

export interface Chart {
  readonly title: string;
  readonly svg: Markup;
  readonly width: number;
  /** Whether its image is an animation, which can be downloaded by itself. */
  readonly isAnimated?: boolean;
  readonly frame?: Frame;
}

/** Where a plot lies in its picture, in pixels, for pointing at it. */
export interface Frame {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

export interface LegendEntry extends Stroke {
  readonly label: string;
  readonly shape?: 'line' | 'box';
}

export interface Panel {
  readonly content: Markup;
  readonly width: number;
  readonly height: number;
  readonly frame?: Frame;
}

export const HALF_WIDTH = 540;
export const FULL_WIDTH = 1100;
const FONT = 'system-ui, -apple-system, Segoe UI, Helvetica, Arial, sans-serif';
const PADDING = 12;

/** An estimate, as there is nothing to measure text with outside a browser. */
export function textWidth(text: string, fontSize = 12): number {
  return 0.57 * fontSize * text.length;
}

export function shortened(text: string, width: number, fontSize = 12): string {
  const room = Math.floor(width / textWidth('x', fontSize));
  return text.length > room ? `${[...text].slice(0, room - 1).join('')}…` : text;
}

export function tickText(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e9) return `${formatNumber(value / 1e9, 7)}B`;
  return size >= 1e6 ? `${formatNumber(value / 1e6, 7)}M` : formatNumber(value, 6);
}

/** A logarithmic axis that holds the positive ones among `values`, with a tick at each power of ten. */
export function logAxis(values: readonly number[]): Plot.ScaleOptions {
  const positive = values.filter((value) => value > 0);
  const smallest = positive.reduce((a, b) => Math.min(a, b), positive[0] ?? 1);
  const least = 10 ** Math.floor(Math.log10(smallest));
  const greatest = positive.reduce((a, b) => Math.max(a, b), 10 * least);
  const powers = Array.from({ length: 13 }, (_, power) => 10 ** power);
  return {
    type: 'log',
    ticks: powers.filter((tick) => tick >= least && tick <= greatest),
    domain: [least, greatest],
    tickFormat: tickText,
    zero: false,
    nice: false,
  };
}

/** Draws with Observable Plot, in the house style. */
export function plotPanel(
  document: Document,
  options: Plot.PlotOptions & { x: Plot.ScaleOptions; y: Plot.ScaleOptions },
): Panel {
  const { width = HALF_WIDTH, height = 290 } = options;
  const axis = ({ label, ...scale }: Plot.ScaleOptions): Plot.ScaleOptions => ({
    labelAnchor: 'center',
    labelArrow: 'none',
    ...(scale.type === undefined && { tickFormat: tickText }),
    ...scale,
    label: label?.replace(/\s/g, ' ') ?? null,
  });
  const svg = Plot.plot({
    document,
    marginLeft: 86,
    marginRight: 26,
    marginTop: 12,
    marginBottom: 42,
    ...options,
    width,
    height,
    x: axis({ labelOffset: 36, ...options.x }),
    y: axis({ grid: true, labelOffset: (options.marginLeft ?? 86) - 8, ...options.y }),
  });
  svg.querySelector('style')?.remove();
  // A tenth of a pixel is plenty, and halves the size of a report.
  for (const path of Array.from(svg.querySelectorAll('path'))) {
    path.setAttribute('d', (path.getAttribute('d') ?? '').replace(/(\.\d)\d+/g, '$1'));
  }
  for (const name of ['aria-label', 'aria-hidden'])
    for (const element of Array.from(svg.querySelectorAll(`[${name}]`))) element.removeAttribute(name);
  const inner = new Markup(withXmlCharacters(svg.innerHTML));
  const [[left, right], [bottom, top]] = (['x', 'y'] as const).map((name) =>
    Array.from(svg.scale(name)?.range ?? [], Number),
  );
  const frame = { left, right, top, bottom };
  return { content: markup`<g text-anchor="middle">${inner}</g>`, width, height, frame };
}

/** Puts a caption above a panel. */
export function captioned(caption: string, { content, width, height }: Panel): Panel {
  return {
    content: markup`<text x="${width / 2 + 10}" y="14" text-anchor="middle" font-weight="600">${shortened(caption, width - 20)}</text><g transform="translate(0 16)">${content}</g>`,
    width,
    height: height + 16,
  };
}

/** Lays panels of one size out in rows. */
export function tiled(panels: readonly Panel[], columns: number): Panel {
  const [{ width, height }] = panels;
  const placed = panels.map(
    ({ content }, i) =>
      markup`<g transform="translate(${(i % columns) * width} ${Math.floor(i / columns) * height})">${content}</g>`,
  );
  return {
    content: markup`${placed}`,
    width: width * Math.min(columns, panels.length),
    height: height * Math.ceil(panels.length / columns),
  };
}

export function chartOf(
  title: string,
  panel: Panel,
  {
    note,
    legend = [],
    width: least = HALF_WIDTH,
  }: { note?: string; legend?: readonly LegendEntry[]; width?: number } = {},
): Chart {
  const width = Math.max(least, panel.width);
  const room = width - 2 * PADDING;
  const parts: Content[] = [
    markup`<text x="${PADDING}" y="24" font-size="14" font-weight="600">${shortened(title, room - 30, 14)}</text>`,
  ];
  let top = 38;
  for (const line of wrapped(note ?? '', room)) {
    parts.push(markup`<text x="${PADDING}" y="${top + 10}" fill="#52606d">${line}</text>`);
    top += 16;
  }
  let left = Infinity;
  for (const entry of legend) {
    const label = shortened(entry.label, room - 40);
    const needed = 42 + textWidth(label);
    if (left + needed > width) [left, top] = [PADDING, top + 18];
    parts.push(
      markup`<g transform="translate(${left} ${top - 6})">${swatch(entry)}<text x="27" y="4">${label}</text></g>`,
    );
    left += Math.round(needed);
  }
  const height = top + 4 + panel.height + 4;
  const svg = markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" role="img" aria-label="${title}" font-family="${FONT}" font-size="12" color="${INK}" fill="currentColor"><rect width="${width}" height="${height}" fill="#fff"/>${parts}<g transform="translate(${(width - panel.width) / 2} ${top + 4})">${panel.content}</g></svg>`;
  const { frame } = panel;
  const [across, down] = [(width - panel.width) / 2, top + 4];
  return {
    title,
    svg,
    width,
    frame: frame && {
      left: frame.left + across,
      right: frame.right + across,
      top: frame.top + down,
      bottom: frame.bottom + down,
    },
  };
}

function swatch({ colour, dash, shape }: LegendEntry): Markup {
  if (shape === 'box') return markup`<rect x="9" y="-6" width="12" height="12" rx="2" fill="${colour}"/>`;
  return markup`<path d="M0 0H22" stroke="${colour}" stroke-width="2.5" stroke-dasharray="${dash ?? 'none'}"/>`;
}

function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ').filter(Boolean)) {
    const joined = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(joined) <= 1.1 * width) lines[lines.length - 1] = joined;
    else lines.push(shortened(word, width));
  }
  return lines;
}
