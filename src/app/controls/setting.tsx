/** Chooses the control for a part of a scenario: a value, a choice, a sweep, or a map of further parts. */
import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import type { Path } from '../../base/problem.ts';
import { isMap, type Tree, valueAt } from '../../scenario/tree.ts';
import { hintFor, spelledOut } from '../editing/glossary.ts';
import { mapAt, namesIn } from '../editing/outline.ts';
import { Choice } from '../parts/fields.tsx';
import { keyFor, Outline, Overridden } from './overrides.tsx';
import { Swept, Value, type ValueProps, write } from './value.tsx';

/** Beyond this many values, a map is one line of text and not a list of controls. */
const MOST_NESTED = 24;

/** The keys that say how to read a file, with their defaults. */
const BESIDE_FILE = new Map<string, Record<string, number | string>>([
  ['population.graph', { weight: 'none', timed: 'no' }],
  ['population.density', { values: 'counts', coarsen: 1 }],
  ['population.sizes', { id: 'inferred', column: 'inferred', row: 'none', scale: 1, merge_from: 'none' }],
]);

function hasFile({ file }: Tree): boolean {
  return typeof file === 'string';
}

export function labelOf(key: string | number): string {
  const words = String(key).trim().replaceAll('_', ' ');
  if (words.length === 1) return words;
  return words === 'sd' ? 'SD' : words.charAt(0).toUpperCase() + words.slice(1);
}

/** The names that a setting can take, if it takes one. */
function choicesAt(path: Path, outline: Tree): string[] | undefined {
  const key = path.at(-1);
  if (key === 'every' && path.length > 2)
    return ['replicate', 'day', ...(mapAt(outline, 'population').type === 'network' ? ['person'] : [])];
  if (key === 'pairing' && path[0] === 'population') return ['matching', 'permutation'];
  if (path[0] !== 'interventions' || path.length !== 3) return undefined;
  if (key === 'order')
    return mapAt(outline, 'population').type === 'network' ? ['random', 'degree', 'acquaintance'] : undefined;
  if (key === 'transition') return namesIn(outline).transitions;
  return key === 'from' || key === 'to' || key === 'who' ? namesIn(outline).compartments : undefined;
}

export function Setting(props: ValueProps): JSX.Element {
  const outline = useContext(Outline);
  const { path, label = labelOf(path[path.length - 1]), hint = hintFor(outline, path) } = props;
  const value = valueAt(outline, path);
  const swept = keyFor(path, outline, ['sweep']);
  if (swept !== undefined) return <Swept label={label} path={path} sweptKey={swept} />;
  const choices = typeof value === 'string' && path[0] !== 'variants' && choicesAt(path, outline);
  if (choices)
    return (
      <Choice
        label={label}
        value={value}
        choices={choices.map((name) => [name, spelledOut(outline, name)])}
        onChange={(chosen) => write(path, chosen)}
      >
        {hint && <small>{hint}</small>}
      </Choice>
    );
  if (!isMap(value) || Object.keys(value).length > MOST_NESTED || path.length > 7)
    return <Value {...props} label={label} hint={hint} />;
  const hasOwnNames = ['sizes', 'per_group', 'steps', 'layers', 'shares'].includes(String(path.at(-1)));
  return (
    <fieldset>
      <legend>{label}</legend>
      {hint && <small>{hint}</small>}
      <Overridden path={path} />
      {hasOwnNames && !hasFile(value) ? (
        Object.keys(value).map((key) => <Setting key={key} path={[...path, key]} label={key} />)
      ) : (
        <Settings path={path} />
      )}
    </fieldset>
  );
}

/** A control for each key of a map, and for those in `optional` that it lacks. */
export function Settings(props: {
  path: Path;
  except?: readonly string[];
  optional?: Record<string, number | string>;
}): JSX.Element {
  const { path, except = [] } = props;
  const map = mapAt(useContext(Outline), ...path);
  const optional = props.optional ?? (hasFile(map) ? BESIDE_FILE.get(path.join('.')) : undefined) ?? {};
  const written = Object.keys(map);
  const keys = [...written.filter((key) => !Object.hasOwn(optional, key)), ...Object.keys(optional)];
  return (
    <>
      {keys
        .filter((key) => !except.includes(key))
        .map((key) => (
          <Setting
            key={key}
            path={[...path, key]}
            fallback={Object.hasOwn(optional, key) ? optional[key] : undefined}
          />
        ))}
    </>
  );
}
