/** The inputs that all controls are made of. */
import type { ComponentChildren, JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import { nearestStop } from '../editing/stops.ts';
import { Icon } from './icon.tsx';

interface BoxProps {
  readonly value: string;
  readonly onCommit: (text: string) => void;
  readonly id?: string;
  readonly label?: string;
  readonly placeholder?: string;
  readonly isInvalid?: boolean;
}

/** Text that counts once Enter is pressed or the focus leaves, so that half a number starts no run. */
export function Box({ value, onCommit, id, label, placeholder, isInvalid }: BoxProps): JSX.Element {
  const [draft, setDraft] = useState<string>();
  const commit = (): void => {
    setDraft(undefined);
    if (draft !== undefined && draft.trim() !== value) onCommit(draft.trim());
  };
  return (
    <input
      type="text"
      id={id}
      aria-label={label}
      aria-invalid={isInvalid}
      placeholder={placeholder}
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
      value={draft ?? value}
      onInput={({ currentTarget }) => setDraft(currentTarget.value)}
      onBlur={commit}
      onKeyDown={({ key }) => (key === 'Enter' ? commit() : key === 'Escape' && setDraft(undefined))}
    />
  );
}

export function Slider(props: {
  label: string;
  stops: readonly number[];
  value: number;
  text?: string;
  onChange: (value: number) => void;
}): JSX.Element {
  const { label, stops, value, text, onChange } = props;
  const position = nearestStop(stops, value);
  return (
    <input
      type="range"
      aria-label={label}
      aria-valuetext={text ?? String(value)}
      min={0}
      max={stops.length - 1}
      value={position}
      style={{ '--filled': `${(100 * position) / (stops.length - 1)}%` }}
      onInput={({ currentTarget }) => onChange(stops[currentTarget.valueAsNumber])}
    />
  );
}

/** A label beside its input, with room for more below. */
export function Field(props: {
  label: string;
  room?: 'wide' | 'full';
  input: (id: string) => ComponentChildren;
  children?: ComponentChildren;
}): JSX.Element {
  const id = useId();
  return (
    <div class={`field ${props.room ?? 'narrow'}`}>
      <label for={id}>{props.label}</label>
      {props.input(id)}
      {props.children}
    </div>
  );
}

export type Choices = readonly (readonly [value: string, label: string])[];

export function choicesOf(values: readonly string[]): Choices {
  return values.map((value) => [value, value]);
}

/** A value that is not among the choices is shown all the same. */
export function Choice(props: {
  label: string;
  value: string;
  choices: Choices;
  onChange: (value: string) => void;
  children?: ComponentChildren;
}): JSX.Element {
  const { label, value, choices, onChange, children } = props;
  const all = choices.some(([each]) => each === value) ? choices : [...choicesOf([value]), ...choices];
  const input = (id: string): JSX.Element => (
    <select id={id} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
      {all.map(([each, text]) => (
        <option key={each} value={each}>
          {text}
        </option>
      ))}
    </select>
  );
  return (
    <Field label={label} room="wide" input={input}>
      {children}
    </Field>
  );
}

/** Something that has been added, with a button to take it away. */
export function Removable({ name, onRemove }: { name: string; onRemove: () => void }): JSX.Element {
  return (
    <div class="removable">
      <span>{name}</span>
      <button class="quiet" aria-label={`Remove ${name}`} title="Remove" onClick={onRemove}>
        <Icon name="close" />
      </button>
    </div>
  );
}
