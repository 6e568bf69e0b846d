/** Parts of the report, shown in the page. Its templates have escaped all of the user's text. */
import { type JSX, render } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Timeline } from '../../report/charts/timeline.ts';
import { sectionsIn } from '../../report/html.ts';
import type { Markup } from '../../report/markup.ts';
import { downloadFigure } from './download.ts';
import { onDemand } from './on-demand.tsx';

const TimelineFigure = onDemand(async () => (await import('./timeline-figure.tsx')).TimelineFigure);

/** A live chart takes the place of each printed one that is among `timelines`. */
export function Printed(props: {
  markup: Pick<Markup, 'text'>;
  timelines?: readonly Timeline[];
}): JSX.Element {
  const { markup, timelines = [] } = props;
  const parent = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const buttons = parent.current?.querySelectorAll<HTMLElement>('figure > button') ?? [];
    const holders = Array.from(buttons).flatMap(({ dataset, parentElement: figure }) => {
      const timeline = timelines.find(({ title }) => title === dataset.name);
      if (!timeline || !figure) return [];
      const holder = Object.assign(document.createElement('div'), { className: figure.className });
      figure.replaceWith(holder);
      render(<TimelineFigure timeline={timeline} />, holder);
      return [holder];
    });
    return () => holders.forEach((holder) => render(null, holder));
  }, [markup.text]);
  return (
    <div
      ref={parent}
      class="printed"
      onClick={downloadFigure}
      dangerouslySetInnerHTML={{ __html: markup.text }}
    />
  );
}

/** The sections of a report, from the one at `first`. They go in one by one, so that the page stays responsive. */
export function Sections(props: {
  page: string;
  timelines?: readonly Timeline[];
  first?: number;
}): JSX.Element {
  const { page, timelines, first = 0 } = props;
  const sections = useMemo(() => sectionsIn(page).slice(first), [page, first]);
  const [shown, setShown] = useState<string[]>([]);
  const next = sections.findIndex((text, i) => text !== shown[i]);
  useEffect(() => {
    if (next >= 0) setShown([...sections.slice(0, next + 1), ...shown.slice(next + 1)]);
  }, [sections, shown]);
  return (
    <div class="sections" aria-busy={next >= 0}>
      {shown.slice(0, sections.length).map((text, i) => (
        <Printed key={i} markup={{ text }} timelines={timelines} />
      ))}
    </div>
  );
}
