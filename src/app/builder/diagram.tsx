/** The report's diagram of the model, in which choosing two compartments joins them by a transition. */
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { CaseDescription } from '../../ensemble/result.ts';
import { modelDiagram } from '../../report/charts/diagram.ts';
import { withFlow } from '../editing/building.ts';
import { downloadFigure } from '../parts/download.ts';
import { inFocus, run } from '../state/run.ts';
import { usePart } from '../state/store.ts';
import { work } from '../state/work.ts';
import { add } from './build.ts';

/** Smaller than this, its text cannot be read, and the diagram scrolls instead. */
const LEAST_SCALE = 0.8;

/** Without rates and shares, which the controls show, so that the diagram is narrow and holds still under a slider. */
function shapeOf(description: CaseDescription): CaseDescription {
  const isDead = (compartment: string): boolean =>
    description.compartments.some(({ name, role }) => name === compartment && role === 'dead');
  const transitions = description.transitions.flatMap((each) =>
    each.to.length <= 1
      ? [{ ...each, speed: '' }]
      : each.to.map(({ compartment }) => ({
          ...each,
          to: [{ compartment, share: '' }],
          speed: isDead(compartment) ? 'the share who die' : `the share to ${compartment}`,
        })),
  );
  return { ...description, transitions };
}

export function Diagram(): JSX.Element | null {
  const description = inFocus(usePart(run, 'planned'), usePart(work, 'view').focus);
  const shape = description && shapeOf(description);
  const key = JSON.stringify([
    shape?.compartments,
    shape?.transitions,
    shape?.moves,
    shape?.interventions.map(({ name, from, to }) => [name, from, to]),
  ]);
  const chart = useMemo(() => shape && modelDiagram(shape), [key]);
  const [from, setFrom] = useState<string>();
  const drawing = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    drawing.current?.querySelector('svg')?.setAttribute('role', 'group');
    for (const box of Array.from(drawing.current?.querySelectorAll<SVGElement>('[data-compartment]') ?? [])) {
      const name = box.dataset.compartment;
      const attributes = {
        role: 'button',
        tabindex: '0',
        'aria-label': `Compartment ${name}`,
        'aria-pressed': String(name === from),
      };
      for (const [attribute, value] of Object.entries(attributes)) box.setAttribute(attribute, value);
    }
  }, [chart, from]);
  if (!chart) return null;
  const choose = ({ target }: Event): void => {
    const name = (target as Element).closest<SVGElement>('[data-compartment]')?.dataset.compartment;
    setFrom(from === undefined ? name : undefined);
    if (from !== undefined && name !== undefined && name !== from) add((each) => withFlow(each, from, name));
  };
  const press = (event: KeyboardEvent): void => {
    if (event.key === 'Escape') setFrom(undefined);
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    choose(event);
  };
  return (
    <figure class="diagram" onClick={downloadFigure}>
      <div
        ref={drawing}
        class="scroll"
        style={{ '--least': `${LEAST_SCALE * chart.width}px`, '--most': `${1.15 * chart.width}px` }}
        onClick={choose}
        onKeyDown={press}
        dangerouslySetInnerHTML={{ __html: chart.svg.text }}
      />
      <button data-name={chart.title} aria-label={`Download ${chart.title} as SVG`}>
        SVG
      </button>
      <figcaption aria-live="polite">
        {from === undefined
          ? 'To add a transition, choose the compartment that it leaves, and then the one that it enters.'
          : `Now choose where people go from ${from}.`}
      </figcaption>
    </figure>
  );
}
