import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { formatNumber, listOf } from '../../base/format.ts';
import { run } from '../state/run.ts';
import { usePart } from '../state/store.ts';
import { change, work } from '../state/work.ts';
import { keyFor, Outline } from './overrides.tsx';

const MOST_LISTED = 3;

/** What a parameter's formula comes to. One number can take its place only if it is the same wherever it is used. */
export function Worth({ name }: { name: string }): JSX.Element | null {
  const [outline, path] = [useContext(Outline), ['parameters', name]];
  const isCurrent = usePart(run, 'request')?.text === usePart(work, 'text');
  const using = usePart(run, 'planned').filter(
    ({ variant = '' }) => keyFor(path, outline, ['variants', variant]) === undefined,
  );
  if (using.length === 0 || !using.every(({ parameters }) => Object.hasOwn(parameters, name))) return null;
  const values = using.map(({ parameters }) => parameters[name]);
  const [least, greatest] = [Math.min(...values), Math.max(...values)];
  const each = using.map((one, i) => `${formatNumber(values[i])} in ${one.name}`);
  return (
    <small class={isCurrent ? undefined : 'pending'}>
      {least === greatest ? (
        <>
          = {formatNumber(least)}{' '}
          <button
            class="link"
            aria-label={`Use a slider for ${name}`}
            disabled={!isCurrent}
            onClick={() => change([path, String(Number(least.toPrecision(6)))])}
          >
            Use a slider
          </button>
        </>
      ) : using.length <= MOST_LISTED ? (
        `= ${listOf(each)}`
      ) : (
        `From ${formatNumber(least)} to ${formatNumber(greatest)}, as its inputs vary`
      )}
    </small>
  );
}
