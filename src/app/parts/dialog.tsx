import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { Icon } from './icon.tsx';

export function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = (): void => dialog.current?.close();
  return (
    <dialog
      ref={dialog}
      aria-labelledby={id}
      onClose={onClose}
      onClick={({ target }) => target === dialog.current && close()}
    >
      <div>
        <h2 id={id}>{title}</h2>
        {children}
        <button class="quiet corner" aria-label="Close" onClick={close}>
          <Icon name="close" />
        </button>
      </div>
    </dialog>
  );
}

export interface Option {
  readonly label: string;
  readonly about: string;
  readonly isDisabled?: boolean;
  readonly choose: () => void;
}

export function Options({ options }: { options: readonly Option[] }): JSX.Element {
  return (
    <div class="options">
      {options.map(({ label, about, isDisabled, choose }) => (
        <button key={label} disabled={isDisabled} onClick={choose}>
          <strong>{label}</strong> <small>{about}</small>
        </button>
      ))}
    </div>
  );
}
