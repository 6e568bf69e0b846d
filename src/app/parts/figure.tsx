/** One of the report's charts, drawn to fit, with a tooltip that follows the pointer or the arrow keys. */
import type { ComponentChildren, JSX, TargetedPointerEvent } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Chart, Frame } from '../../report/charts/chart.ts';
import { downloadFigure } from './download.ts';

/** The values behind a chart whose x axis runs evenly from step 0 to step `last`. */
export interface Readout {
  readonly last: number;
  readonly at: (step: number) => {
    heading: string;
    rows: { label: string; colour: string; text: string; detail?: string }[];
  };
}

interface Props {
  /** Called again when it is another function, or the room has changed. */
  readonly draw: (width: number) => Chart;
  readonly readout?: Readout;
  /** Laid over the plot itself. */
  readonly children?: ComponentChildren;
}

const MOST_ROWS = 18;

/** With room to spare a chart is enlarged, so that it can be read on a projector. */
function zoomFor(pixels: number): number {
  return Math.min(1.5, Math.max(0.92, 0.8 + pixels / 2400));
}

export function Figure({ draw, readout, children }: Props): JSX.Element {
  const figure = useRef<HTMLElement>(null);
  const [pixels, setPixels] = useState(0);
  useLayoutEffect(() => {
    const element = figure.current as HTMLElement;
    const observer = new ResizeObserver(() => requestAnimationFrame(() => setPixels(element.clientWidth)));
    setPixels(element.clientWidth);
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  const chart = useMemo(
    () => (pixels > 0 ? draw(Math.round(pixels / zoomFor(pixels))) : undefined),
    [draw, pixels],
  );
  return (
    <figure ref={figure} class="live" onClick={downloadFigure}>
      {chart && (
        <>
          <div class="drawing" dangerouslySetInnerHTML={{ __html: chart.svg.text }} />
          <button data-name={chart.title} aria-label={`Download ${chart.title} as SVG`}>
            SVG
          </button>
          {chart.frame && (
            <div class="plot" style={boxOf(chart.frame, pixels / chart.width)}>
              {readout && <Probe title={chart.title} readout={readout} />}
              {children}
            </div>
          )}
        </>
      )}
    </figure>
  );
}

function boxOf({ left, right, top, bottom }: Frame, scale: number): Record<string, string> {
  const lengths = { left, top, width: right - left, height: bottom - top };
  return Object.fromEntries(Object.entries(lengths).map(([side, length]) => [side, `${length * scale}px`]));
}

/** The step, from 0 to `last`, that a pointer is over in a plot. */
export function stepUnder({ clientX }: PointerEvent, plot: Element, last: number): number {
  const { left, width } = plot.getBoundingClientRect();
  return Math.max(0, Math.min(last, Math.round((last * (clientX - left)) / width)));
}

/** How far a key moves along an axis of days, or undefined for any other key. */
export function strideOf(event: KeyboardEvent): number | undefined {
  const stride = { ArrowLeft: -1, ArrowRight: 1, PageDown: -10, PageUp: 10, Home: -Infinity, End: Infinity }[
    event.key
  ];
  if (stride !== undefined) event.preventDefault();
  return stride;
}

function Probe({ title, readout: { last, at } }: { title: string; readout: Readout }): JSX.Element {
  const [chosen, setChosen] = useState<number>();
  const step = Math.min(last, chosen ?? 0);
  const { heading, rows } = at(step);
  const point = (event: TargetedPointerEvent<HTMLElement>): void =>
    setChosen(stepUnder(event, event.currentTarget, last));
  return (
    <div
      class="probe"
      role="slider"
      tabIndex={0}
      aria-label={`Read values from ${title}`}
      aria-valuemin={0}
      aria-valuemax={last}
      aria-valuenow={step}
      aria-valuetext={[heading, ...rows.map(({ label, text }) => `${label} ${text}`)].join('; ')}
      onPointerMove={point}
      onPointerDown={point}
      onPointerLeave={({ pointerType }) => pointerType === 'mouse' && setChosen(undefined)}
      onFocus={() => setChosen((earlier) => earlier ?? 0)}
      onBlur={() => setChosen(undefined)}
      onKeyDown={(event) => {
        const stride = strideOf(event);
        if (stride) setChosen((earlier = 0) => Math.max(0, Math.min(last, earlier + stride)));
        if (event.key === 'Escape') setChosen(undefined);
      }}
    >
      {chosen !== undefined && (
        <>
          <div class="cursor" style={{ left: `${(100 * step) / last}%` }} />
          <div
            class={step > last / 2 ? 'tooltip before' : 'tooltip'}
            style={{ '--at': `${(100 * step) / last}%` }}
          >
            <strong>{heading}</strong>
            {rows.slice(0, MOST_ROWS).map(({ label, colour, text, detail }, i) => (
              <div key={i}>
                <svg viewBox="0 0 2 2">
                  <circle cx="1" cy="1" r="1" fill={colour} />
                </svg>
                <span>{label}</span>
                <b>{text}</b>
                <small>{detail}</small>
              </div>
            ))}
          </div>
        </>
      )}
    </div>
  );
}
