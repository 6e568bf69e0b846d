/** The box and the slider for one value. They read the text's outline, and write to the text. */
import type { JSX } from 'preact';
import { useContext, useRef } from 'preact/hooks';
import { formatPath, InputError, type Path } from '../../base/problem.ts';
import { startsWith, type Tree, valueAt } from '../../scenario/tree.ts';
import { flowOf, scalarOf } from '../editing/edit.ts';
import { mapAt, outlineOf } from '../editing/outline.ts';
import { plainNumber, stopsFor } from '../editing/stops.ts';
import { Box, Field, Slider } from '../parts/fields.tsx';
import { run } from '../state/run.ts';
import { complain } from '../state/notice.ts';
import { usePart } from '../state/store.ts';
import { change } from '../state/work.ts';
import { Outline, Overridden } from './overrides.tsx';
import { useReach } from './use-reach.ts';
import { Worth } from './worth.tsx';

export interface ValueProps {
  readonly path: Path;
  readonly label?: string;
  readonly hint?: string;
  /** The default. Without one, the key is required. */
  readonly fallback?: number | string;
}

/** What is typed is a list or a map if it starts like one, and otherwise one value. */
export function write(path: Path, typed: string): void {
  if (!/^[[{]/.test(typed)) return change([path, scalarOf(typed)]);
  if (outlineOf(`{key: ${typed}}`)) return change([path, typed]);
  complain(
    new InputError({ cause: `${typed} is not a list or a map`, fix: 'Check its brackets and commas.' }),
  );
}

/** The steps of one parameter share the range of the largest, so that their sliders compare. */
function reachOf(path: Path, outline: Tree): number | undefined {
  const steps = path.at(-2) === 'steps' ? Object.values(mapAt(outline, ...path.slice(0, -1))) : [];
  const values = steps.flatMap((step) => plainNumber(step) ?? []);
  return values.length > 0 && values.every((value) => value >= 0) ? Math.max(...values) : undefined;
}

export function Value({ path, label, hint, fallback }: ValueProps & { label: string }): JSX.Element {
  const outline = useContext(Outline);
  const problem = usePart(run, 'problem');
  const faulty = problem?.place?.path;
  const value = valueAt(outline, path) ?? undefined;
  const text = value === undefined ? '' : typeof value === 'string' ? value : flowOf(value);
  const number = plainNumber(value ?? fallback);
  const unit = text.endsWith('%') ? '%' : '';
  // The keys of a variant are whole paths.
  const keys = path
    .slice(path[0] === 'variants' ? 2 : 0)
    .join('.')
    .split('.');
  const name = unit || (keys.at(-1) === 'size' && keys.length > 2 ? 'household_size' : keys[keys.length - 1]);
  const days = plainNumber(valueAt(outline, ['run', 'days']));
  // The range holds still while the slider moves, and follows a value that comes from anywhere else.
  const range = useRef({ stops: [] as number[], value: NaN });
  if (number !== undefined && number !== range.current.value)
    range.current = { stops: stopsFor(name, reachOf(path, outline) ?? number, days), value: number };
  const slide = useReach(path, unit, problem, range);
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
      {number === undefined && path[0] === 'parameters' && path.length === 2 && (
        <Worth name={String(path[1])} />
      )}
      {hint && <small>{hint}</small>}
      <Overridden path={path} />
    </Field>
  );
}

export function Swept({
  label,
  path,
  sweptKey,
}: {
  label: string;
  path: Path;
  sweptKey: string;
}): JSX.Element {
  const outline = useContext(Outline);
  const values = [valueAt(outline, ['sweep', sweptKey])].flat();
  const box = (id: string): JSX.Element => (
    <Box
      id={id}
      value={flowOf(values).slice(1, -1)}
      onCommit={(typed) => write(['sweep', sweptKey], `[${typed}]`)}
    />
  );
  const stopSweeping = (): void =>
    change([path, flowOf(valueAt(outline, path) ?? values[0])], [['sweep', sweptKey], undefined]);
  return (
    <Field label={label} room="wide" input={box}>
      <small>
        Each value is a setting.{' '}
        <button class="link" aria-label={`Use a slider for ${label}`} onClick={stopSweeping}>
          Use a slider
        </button>
      </small>
    </Field>
  );
}
