import type { JSX } from 'preact';
import { useContext, useMemo } from 'preact/hooks';
import { remarksOn } from '../editing/edit.ts';
import { mapAt } from '../editing/outline.ts';
import { usePart } from '../state/store.ts';
import { work } from '../state/work.ts';
import { Outline } from './overrides.tsx';
import { Setting } from './setting.tsx';

/** A control for each parameter, with the comment on its line as the hint. */
export function Parameters(): JSX.Element {
  const outline = useContext(Outline);
  const parameters = mapAt(outline, 'parameters');
  const text = usePart(work, 'text');
  const remarks = useMemo(() => remarksOn(text, 'parameters'), [text]);
  return (
    <>
      {typeof outline.draws === 'string' && (
        <p class="callout">
          The estimated values come from {outline.draws}. Changing their priors here has no effect on the run.
        </p>
      )}
      {Object.keys(parameters).map((name) => (
        <Setting key={name} path={['parameters', name]} label={name} hint={remarks.get(name)} />
      ))}
    </>
  );
}
