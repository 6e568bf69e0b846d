import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { UndoAndRedo } from './history.tsx';
import { Icon } from './icon.tsx';

/** The panel of controls: beside the results, or on a phone a sheet under them that folds away. */
export function Side(props: {
  label: string;
  head: ComponentChildren;
  children: ComponentChildren;
}): JSX.Element {
  const [isFolded, setFolded] = useState(false);
  return (
    <aside class={isFolded ? 'side folded' : 'side'} aria-label={props.label}>
      <a
        class="skip"
        href="#results"
        onClick={(event) => (event.preventDefault(), document.querySelector('main')?.focus())}
      >
        Skip to the results
      </a>
      <div class="side-head">
        {props.head}
        <UndoAndRedo />
        <button
          class="quiet narrow-only fold"
          aria-label="Show the controls"
          aria-expanded={!isFolded}
          onClick={() => setFolded(!isFolded)}
        >
          <Icon name="fold" />
        </button>
      </div>
      {props.children}
    </aside>
  );
}

export function Group(props: {
  title: string;
  isClosed?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const [isOpen, setOpen] = useState(!props.isClosed);
  return (
    <details class="group" open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        {props.title} <Icon name="fold" />
      </summary>
      {props.children}
    </details>
  );
}
