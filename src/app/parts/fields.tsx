/** The inputs that all controls are made of. */
import type { ComponentChildren, JSX } from 'preact';
import { useId, useRef, useState } from 'preact/hooks';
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
      data-draft={draft !== undefined || undefined}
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

/** How far a finger must go sideways before it is taken to slide, and not to scroll. */
const SLIDE_PIXELS = 8;

export function Slider(props: {
  label: string;
  stops: readonly number[];
  value: number;
  text?: string;
  onChange: (value: number) => void;
}): JSX.Element {
  const { label, stops, value, text, onChange } = props;
  const position = nearestStop(stops, value);
  // Browsers move a slider as soon as it is touched, before it is known whether the finger is there to scroll.
  const touch = useRef<{ x: number; y: number; way?: 'along' | 'across' }>(undefined);
  const follow = ({ touches: { 0: finger } }: TouchEvent): void => {
    const from = (touch.current ??= { x: finger.clientX, y: finger.clientY });
    const [along, across] = [Math.abs(finger.clientX - from.x), Math.abs(finger.clientY - from.y)];
    if (Math.max(along, across) > SLIDE_PIXELS) from.way ??= along > across ? 'along' : 'across';
  };
  const lift = (): void => void (touch.current = undefined);
  const slide = (input: HTMLInputElement): void => {
    const to = stops[input.valueAsNumber];
    // The thumb follows the value, which may not be allowed to go that far.
    input.valueAsNumber = position;
    if (!touch.current || touch.current.way === 'along') onChange(to);
  };
  return (
    <input
      type="range"
      aria-label={label}
      aria-valuetext={text ?? String(value)}
      min={0}
      max={stops.length - 1}
      value={position}
      style={{ '--filled': `${(100 * position) / (stops.length - 1)}%` }}
      onTouchStart={follow}
      onTouchMove={follow}
      onTouchEnd={lift}
      onTouchCancel={lift}
      onInput={({ currentTarget }) => slide(currentTarget)}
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
  const choose = (select: HTMLSelectElement): void => {
    const chosen = select.value;
    // A choice that is refused, or that only adds something, leaves the value as it was.
    select.value = value;
    onChange(chosen);
  };
  const input = (id: string): JSX.Element => (
    <select id={id} value={value} onChange={({ currentTarget }) => choose(currentTarget)}>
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
export function Removable(props: {
  name: string;
  onRemove: () => void;
  children?: ComponentChildren;
}): JSX.Element {
  const { name, onRemove, children } = props;
  return (
    <div class="removable">
      <span>
        {name} {children && <small>{children}</small>}
      </span>
      <button class="quiet" aria-label={`Remove ${name}`} title="Remove" onClick={onRemove}>
        <Icon name="close" />
      </button>
    </div>
  );
}
