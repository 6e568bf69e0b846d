import type { JSX, TargetedKeyboardEvent } from 'preact';

/** The panel that goes with these tabs has the id `panel`. */
export function Tabs<Name extends string>(props: {
  label: string;
  panel: string;
  names: readonly Name[];
  current: Name;
  onChange: (name: Name) => void;
}): JSX.Element {
  const { label, panel, names, current, onChange } = props;
  const move = ({ key, currentTarget }: TargetedKeyboardEvent<HTMLElement>): void => {
    const at = names.indexOf(current);
    const to = { ArrowRight: at + 1, ArrowLeft: at + names.length - 1, Home: 0, End: names.length - 1 }[key];
    if (to === undefined) return;
    onChange(names[to % names.length]);
    (currentTarget.children[to % names.length] as HTMLElement).focus();
  };
  return (
    <div class="tabs" role="tablist" aria-label={label} onKeyDown={move}>
      {names.map((name) => (
        <button
          key={name}
          role="tab"
          aria-selected={name === current}
          aria-controls={panel}
          tabIndex={name === current ? 0 : -1}
          onClick={() => onChange(name)}
        >
          {name}
        </button>
      ))}
    </div>
  );
}
