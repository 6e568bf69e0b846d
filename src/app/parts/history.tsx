import type { JSX } from 'preact';
import { usePart } from '../state/store.ts';
import { redo, undo, work } from '../state/work.ts';
import { Icon } from './icon.tsx';

export function UndoAndRedo(): JSX.Element {
  const [canUndo, canRedo] = [usePart(work, 'undo').length > 0, usePart(work, 'redo').length > 0];
  return (
    <>
      <button class="quiet" aria-label="Undo" title="Undo (Ctrl+Z)" disabled={!canUndo} onClick={undo}>
        <Icon name="undo" />
      </button>
      <button class="quiet" aria-label="Redo" title="Redo (Ctrl+Shift+Z)" disabled={!canRedo} onClick={redo}>
        <Icon name="redo" />
      </button>
    </>
  );
}

/** A box that is being typed in keeps its own keys. */
export function undoByKeys(event: KeyboardEvent): void {
  const { key, ctrlKey, metaKey, altKey, shiftKey, target } = event;
  const isTyping = target instanceof HTMLElement && target.matches('[data-draft], dialog *');
  if (!(ctrlKey || metaKey) || altKey || isTyping || !['z', 'y'].includes(key.toLowerCase())) return;
  event.preventDefault();
  if (key.toLowerCase() === 'z' && !shiftKey) undo();
  else redo();
}
