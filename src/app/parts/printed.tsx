/** Parts of the report, shown in the page. Its templates have escaped all of the user's text. */
import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { sectionsIn } from '../../report/html.ts';
import type { Markup } from '../../report/markup.ts';
import { downloadFigure } from './download.ts';

export function Printed({ markup }: { markup: Pick<Markup, 'text'> }): JSX.Element {
  return <div class="printed" onClick={downloadFigure} dangerouslySetInnerHTML={{ __html: markup.text }} />;
}

/** The sections of a report, from the one at `first`. They go in one by one, so that the page stays responsive. */
export function Sections({ page, first = 0 }: { page: string; first?: number }): JSX.Element {
  const sections = useMemo(() => sectionsIn(page).slice(first), [page, first]);
  const [shown, setShown] = useState<string[]>([]);
  useEffect(() => {
    const next = sections.findIndex((text, i) => text !== shown[i]);
    if (next >= 0) setShown([...sections.slice(0, next + 1), ...shown.slice(next + 1)]);
  }, [sections, shown]);
  return (
    <div class="sections">
      {shown.slice(0, sections.length).map((text, i) => (
        <Printed key={i} markup={{ text }} />
      ))}
    </div>
  );
}
