import type { JSX } from 'preact';
import { countOf, formatFixed } from '../../base/format.ts';
import { InputError } from '../../base/problem.ts';
import type { EpochsFit } from '../../fit/epochs/epochs.ts';
import { MOST_R0 } from '../../fit/epochs/problem.ts';
import { Box, Slider } from '../parts/fields.tsx';
import { Icon } from '../parts/icon.tsx';
import { complain } from '../state/notice.ts';
import { changeFit } from '../state/work.ts';
import type { Schedule } from '../editing/schedule.ts';
import { dayOf, join, moveStart, scheduleOf, setR0, setSchedule, spanOf, split } from './by-hand.ts';

const STOPS = Array.from({ length: 601 }, (_, i) => i / 100);

export function EpochControls({
  fit,
  byHand,
}: {
  fit: EpochsFit;
  byHand: Schedule | undefined;
}): JSX.Element {
  const { breaks, r0 } = scheduleOf(fit, byHand);
  const origin = fit.curve[0].date;
  const typeStart = (epoch: number, typed: string): void => {
    const day = dayOf(fit, typeof origin === 'number' ? Number(typed) : typed);
    if (Number.isInteger(day)) return moveStart(fit, epoch, day);
    complain(new InputError({ cause: `"${typed}" is not a day`, fix: `Write it like ${origin}.` }));
  };
  const typeR0 = (epoch: number, typed: string): void => {
    if (typed === '') return setSchedule(fit, { breaks, r0: r0.with(epoch, null) });
    if (Number(typed) >= 0 && Number(typed) <= MOST_R0) return setR0(fit, epoch, Number(typed));
    complain(
      new InputError({
        cause: `"${typed}" is not an R0`,
        fix: `Give a number from 0 to ${MOST_R0}, or nothing to fit it.`,
      }),
    );
  };
  return (
    <>
      <small>
        Drag a break on the chart, or set an R0 here. Values in bold are held, and the others are fitted.
      </small>
      {byHand && byHand.breaks.length > breaks.length && (
        <small>
          Outside these dates, and kept: {countOf(byHand.breaks.length - breaks.length, 'break')}.
        </small>
      )}
      {[origin, ...breaks].map((start, i) => {
        const value = r0[i] ?? fit.epochs.at(i)?.r0 ?? 1;
        const [from, to] = spanOf(fit, i);
        return (
          <div
            key={i}
            class={r0[i] === null ? 'epoch' : 'epoch held'}
            role="group"
            aria-label={`Epoch ${i + 1}`}
          >
            {i === 0 ? (
              <span>{start}</span>
            ) : (
              <Box
                label={`Start of epoch ${i + 1}`}
                value={String(start)}
                onCommit={(typed) => typeStart(i, typed)}
              />
            )}
            <Box
              label={`R0 of epoch ${i + 1}`}
              value={formatFixed(value, 2)}
              onCommit={(typed) => typeR0(i, typed)}
            />
            <button
              class="link"
              disabled={to - from < 2}
              aria-label={`Split epoch ${i + 1}`}
              onClick={() => split(fit, i)}
            >
              Split
            </button>
            <button
              class="quiet"
              disabled={i === 0}
              aria-label={`Join epoch ${i + 1} to the one before`}
              title="Join to the one before"
              onClick={() => join(fit, i)}
            >
              <Icon name="close" />
            </button>
            <Slider
              label={`R0 of epoch ${i + 1} slider`}
              stops={STOPS}
              value={value}
              text={formatFixed(value, 2)}
              onChange={(next) => setR0(fit, i, next)}
            />
          </div>
        );
      })}
      <div class="buttons">
        <button
          disabled={r0.every((value) => value === null)}
          onClick={() => setSchedule(fit, { breaks, r0: r0.map(() => null) })}
        >
          Fit every R0
        </button>
        <button disabled={!byHand} onClick={() => changeFit({ byHand: undefined })}>
          Find the epochs again
        </button>
      </div>
    </>
  );
}
