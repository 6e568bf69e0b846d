/** The control for one value of a scenario. It reads the text's outline, and writes to the text. */
import { createContext, type JSX } from 'preact';
import { useContext, useRef } from 'preact/hooks';
import { formatNumber, listOf } from '../../base/format.ts';
import { formatPath, InputError, type Path } from '../../base/problem.ts';
import { isMap, startsWith, type Tree, valueAt } from '../../scenario/tree.ts';
import { flowOf, scalarOf } from '../editing/edit.ts';
import { mapAt, namesIn, outlineOf } from '../editing/outline.ts';
import { plainNumber, stopsFor } from '../editing/stops.ts';
import { Box, Choice, choicesOf, Field, Slider } from '../parts/fields.tsx';
import { run } from '../simulate/run.ts';
import { complain } from '../state/notice.ts';
import { usePart } from '../state/store.ts';
import { change } from '../state/work.ts';

export const Outline = createContext<Tree>({});

interface Props {
  readonly path: Path;
  readonly label?: string;
  readonly hint?: string;
  /** What holds while the key is left out. Without it, the key cannot be. */
  readonly fallback?: number | string;
  /** What a formula comes to. */
  readonly worth?: number;
}

/** Beyond this many values, a map is one line of text and not a list of controls. */
const MOST_NESTED = 24;

/** The path that a key of a sweep or a variant stands for. */
function pathOf(key: string, outline: Tree): string[] {
  const path = key.split('.');
  return Object.hasOwn(mapAt(outline, 'parameters'), path[0]) ? ['parameters', ...path] : path;
}

/** Says which variants replace a value, as changing it does nothing to them. */
export function Overridden({ path }: { path: Path }): JSX.Element | null {
  const outline = useContext(Outline);
  const names = Object.keys(mapAt(outline, 'variants')).filter((name) =>
    Object.keys(mapAt(outline, 'variants', name)).some((key) => pathOf(key, outline).join() === path.join()),
  );
  if (names.length === 0) return null;
  return (
    <small>
      Replaced in{' '}
      {names.length > 2 ? `${names.length} variants` : `variant ${listOf(names.map((name) => `“${name}”`))}`}
    </small>
  );
}

export function labelOf(key: string | number): string {
  const words = String(key).trim().replaceAll('_', ' ');
  if (words.length === 1) return words;
  return words === 'sd' ? 'SD' : words.charAt(0).toUpperCase() + words.slice(1);
}

/** What is typed is a list or a map if it starts like one, and otherwise one value. */
function write(path: Path, typed: string): void {
  if (!/^[[{]/.test(typed)) return change([path, scalarOf(typed)]);
  if (outlineOf(`{key: ${typed}}`)) return change([path, typed]);
  complain(
    new InputError({ cause: `${typed} is not a list or a map`, fix: 'Check its brackets and commas.' }),
  );
}

/** The names that a setting can take, if it takes one. */
function choicesAt(path: Path, outline: Tree): string[] | undefined {
  const key = path.at(-1);
  if (key === 'every' && path.length > 2) return ['replicate', 'day'];
  if (key === 'pairing' && path[0] === 'population') return ['matching', 'permutation'];
  if (path[0] !== 'interventions' || path.length !== 3) return undefined;
  if (key === 'order') return ['random', 'degree', 'acquaintance'];
  if (key === 'transition') return namesIn(outline).transitions;
  return key === 'from' || key === 'to' || key === 'who' ? namesIn(outline).compartments : undefined;
}

export function Setting(props: Props): JSX.Element {
  const outline = useContext(Outline);
  const { path, label = labelOf(path[path.length - 1]), hint } = props;
  const value = valueAt(outline, path);
  const swept = Object.keys(mapAt(outline, 'sweep')).find(
    (key) => pathOf(key, outline).join() === path.join(),
  );
  if (swept !== undefined) return <Swept label={label} path={path} sweptKey={swept} />;
  const choices = typeof value === 'string' && path[0] !== 'variants' && choicesAt(path, outline);
  if (choices)
    return (
      <Choice
        label={label}
        value={value}
        choices={choicesOf(choices)}
        onChange={(chosen) => write(path, chosen)}
      />
    );
  if (!isMap(value) || Object.keys(value).length > MOST_NESTED || path.length > 7)
    return <Value {...props} label={label} />;
  const hasOwnNames = ['sizes', 'per_group', 'steps', 'layers', 'shares'].includes(String(path.at(-1)));
  return (
    <fieldset>
      <legend>{label}</legend>
      {hint && <small>{hint}</small>}
      <Overridden path={path} />
      {Object.keys(value).map((key) => (
        <Setting key={key} path={[...path, key]} label={hasOwnNames ? key : undefined} />
      ))}
    </fieldset>
  );
}

/** The steps of one parameter share the range of the largest, so that their sliders compare. */
function reachOf(path: Path, outline: Tree): number | undefined {
  const steps = path.at(-2) === 'steps' ? Object.values(mapAt(outline, ...path.slice(0, -1))) : [];
  const values = steps.flatMap((step) => plainNumber(step) ?? []);
  return values.length > 0 && values.every((value) => value >= 0) ? Math.max(...values) : undefined;
}

function Value({ path, label, hint, fallback, worth }: Props & { label: string }): JSX.Element {
  const outline = useContext(Outline);
  const faulty = usePart(run, 'problem')?.place?.path;
  const value = valueAt(outline, path) ?? undefined;
  const text = value === undefined ? '' : typeof value === 'string' ? value : flowOf(value);
  const number = plainNumber(value ?? fallback);
  const unit = text.endsWith('%') ? '%' : '';
  const name = unit || String(path.at(-1));
  const days = plainNumber(valueAt(outline, ['run', 'days']));
  // The range holds still while the slider moves, and follows a value that comes from anywhere else.
  const range = useRef({ stops: [] as number[], value: NaN });
  if (number !== undefined && number !== range.current.value)
    range.current = { stops: stopsFor(name, reachOf(path, outline) ?? number, days), value: number };
  const slide = (to: number): void => {
    range.current.value = to;
    change([path, `${to}${unit}`]);
  };
  const commit = (typed: string): void => {
    if (typed !== '') write(path, typed);
    else if (fallback !== undefined) change([path, undefined]);
  };
  const isInvalid = faulty !== undefined && startsWith(faulty.split(/[.[]/), formatPath(path).split('.'));
  const box = (id: string): JSX.Element => (
    <Box id={id} value={text} placeholder={fallback?.toString()} isInvalid={isInvalid} onCommit={commit} />
  );
  return (
    <Field
      label={label}
      room={number !== undefined || text.length <= 10 ? undefined : text.length > 20 ? 'full' : 'wide'}
      input={box}
    >
      {number !== undefined && name !== 'seed' && (
        <Slider
          label={`${label} slider`}
          stops={range.current.stops}
          value={number}
          text={text || undefined}
          onChange={slide}
        />
      )}
      {number === undefined && worth !== undefined && (
        <small>
          = {formatNumber(worth)}{' '}
          <button
            class="link"
            aria-label={`Use a slider for ${label}`}
            onClick={() => change([path, String(Number(worth.toPrecision(6)))])}
          >
            Use a slider
          </button>
        </small>
      )}
      {hint && <small>{hint}</small>}
      <Overridden path={path} />
    </Field>
  );
}

function Swept({ label, path, sweptKey }: { label: string; path: Path; sweptKey: string }): JSX.Element {
  const outline = useContext(Outline);
  const values = [valueAt(outline, ['sweep', sweptKey])].flat();
  const box = (id: string): JSX.Element => (
    <Box
      id={id}
      value={flowOf(values).slice(1, -1)}
      onCommit={(typed) => write(['sweep', sweptKey], `[${typed}]`)}
    />
  );
  const settle = (): void =>
    change([path, flowOf(valueAt(outline, path) ?? values[0])], [['sweep', sweptKey], undefined]);
  return (
    <Field label={label} room="wide" input={box}>
      <small>
        Each value is a case.{' '}
        <button class="link" aria-label={`Use a slider for ${label}`} onClick={settle}>
          Use a slider
        </button>
      </small>
    </Field>
  );
}

/** A control for each key of a map, and for those in `optional` that it lacks. */
export function Settings(props: {
  path: Path;
  except?: readonly string[];
  optional?: Record<string, number | string>;
}): JSX.Element {
  const { path, except = [], optional = {} } = props;
  const written = Object.keys(mapAt(useContext(Outline), ...path));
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
