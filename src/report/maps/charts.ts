import { formatPercent } from '../../base/format.ts';
import type { MapFrames } from '../../ensemble/result.ts';
import {
  captioned,
  type Chart,
  chartOf,
  FULL_WIDTH,
  HALF_WIDTH,
  type Panel,
  tickText,
  tiled,
} from '../charts/chart.ts';
import { markup } from '../markup.ts';
import { prevalenceOf } from './animation.ts';
import { dataUrlOf, gifOf, paint, Ramp } from './raster.ts';

const MOST_PANELS = 12;
const MARGIN = 6;
const BAR_WIDTH = 340;
const PREVALENCE = 'Share of residents infected';

/** An image that fills a width, unless that would make it taller than `tallest`. */
function imagePanel(
  gif: Uint8Array,
  size: { width: number; height: number },
  width: number,
  tallest: number,
): Panel {
  const scale = Math.min((width - 2 * MARGIN) / size.width, tallest / size.height);
  const [across, down] = [size.width * scale, size.height * scale].map(Math.round);
  const content = markup`<image x="${(width - across) / 2}" y="4" width="${across}" height="${down}" preserveAspectRatio="none" style="image-rendering:${scale > 1.5 ? 'pixelated' : 'auto'}" href="${dataUrlOf(gif)}"/>`;
  return { content, width, height: down + 10 };
}

function withScale(
  { content, width, height }: Panel,
  ramp: Ramp,
  label: string,
  format: (value: number) => string,
): Panel {
  const barWidth = Math.min(BAR_WIDTH, width - 60);
  const step = barWidth / ramp.colours.length;
  const shades = ramp.colours.map(
    (colour, i) =>
      markup`<rect x="${(i * step).toFixed(1)}" width="${(step + 0.6).toFixed(1)}" height="10" fill="${colour}"/>`,
  );
  const ticks = ramp.ticks.map((value) => {
    const x = (barWidth * ramp.position(value)).toFixed(1);
    return markup`<path d="M${x} 0V14" stroke="currentColor" stroke-width="0.6"/><text x="${x}" y="26" font-size="11">${format(value)}</text>`;
  });
  const bar = markup`<g transform="translate(${(width - barWidth) / 2} ${height + 20})" text-anchor="middle"><text x="${barWidth / 2}" y="-6">${label}</text>${shades}${ticks}</g>`;
  return { content: markup`${content}${bar}`, width, height: height + 54 };
}

export function populationMap(title: string, map: MapFrames, width = HALF_WIDTH, tallest = 420): Chart {
  const sorted = map.people.toSorted();
  const greatest = sorted[sorted.length - 1];
  const isSkewed = greatest > 20 * sorted[sorted.length >> 1];
  const ramp = isSkewed
    ? new Ramp('ylgnbu', 'log', [Math.max(sorted[Math.floor(sorted.length / 20)], greatest / 1e6), greatest])
    : new Ramp('ylgnbu', 'linear', [0, greatest]);
  const image = imagePanel(gifOf([paint(map, ramp, (area) => map.people[area])], ramp), map, width, tallest);
  const unit =
    map.block === 0 ? 'patch' : map.block === 1 ? 'cell' : `block of ${map.block} x ${map.block} cells`;
  return chartOf(title, withScale(image, ramp, `People in each ${unit}`, tickText), {
    note: 'North is up.',
    width,
  });
}

export function infectionMap(
  title: string,
  map: MapFrames,
  ramp: Ramp,
  infected: Float32Array,
  layout: { width: number; tallest: number; note: string },
): Chart {
  const image = imagePanel(
    gifOf([paint(map, ramp, prevalenceOf(map, infected))], ramp),
    map,
    layout.width,
    layout.tallest,
  );
  return chartOf(title, withScale(image, ramp, PREVALENCE, formatPercent), layout);
}

/** A dozen frames at most, evenly spread over the days on which there is anything to see. */
export function infectionMaps(
  title: string,
  map: MapFrames,
  ramp: Ramp,
  dayText: (day: number) => string,
): Chart {
  const lastVisible = map.frames.findLastIndex(({ infected }) =>
    infected.some((count, area) => count / map.people[area] > ramp.ticks[0] / 100),
  );
  const frames = map.frames.slice(0, lastVisible < 0 ? undefined : Math.max(MOST_PANELS, lastVisible + 2));
  const count = Math.min(MOST_PANELS, frames.length);
  const columns = map.width > 1.6 * map.height ? 3 : 4;
  const panels = Array.from({ length: count }, (_, i) => {
    const { day, infected } = frames[Math.round((i * (frames.length - 1)) / (count - 1))];
    const gif = gifOf([paint(map, ramp, prevalenceOf(map, infected))], ramp);
    return captioned(dayText(day), imagePanel(gif, map, Math.floor(FULL_WIDTH / columns), 240));
  });
  return chartOf(title, withScale(tiled(panels, columns), ramp, PREVALENCE, formatPercent));
}

export function animatedMap(title: string, gif: Uint8Array, ramp: Ramp): Chart {
  // A GIF gives its size in its seventh to tenth bytes.
  const size = { width: gif[6] + 256 * gif[7], height: gif[8] + 256 * gif[9] };
  return {
    ...chartOf(title, withScale(imagePanel(gif, size, HALF_WIDTH, 436), ramp, PREVALENCE, formatPercent)),
    isAnimated: true,
  };
}
