/** The headline figures of a case, with what it averts against the baseline and the pin. */
import type { JSX } from 'preact';
import { formatFixed, formatNumber } from '../../base/format.ts';
import type { CaseResult } from '../../ensemble/result.ts';
import { outcomeOf } from '../../report/outcomes.ts';
import { hasSpread } from '../../report/run/sections/shared.ts';
import { metricsTable } from '../../report/run/tables.ts';
import { burdenOf, type counterpartOf } from './shown.ts';

type Counterpart = ReturnType<typeof counterpartOf>;

const MOST_TILES = 6;

/** A rounded headline figure. The table has all its digits. */
function briefly(text: string): string {
  return text.replace(/^[\d,]+\.\d+(?=%?$)/, (figure) => formatNumber(Number(figure.replaceAll(',', '')), 3));
}

/** Version 1 pins hold a share as a fraction. */
function inUnitOf(text: string, pinned: string): string {
  return text.endsWith('%') && Number(pinned) <= 1 ? `${formatNumber(100 * Number(pinned), 3)}%` : pinned;
}

/** People spared, or if negative added. Against the baseline it is the median of paired runs, and against the pin a difference of means. */
interface Averted {
  readonly what: string;
  readonly against: string;
  readonly value: number;
  readonly range?: readonly number[];
}

function avertedBy(each: CaseResult, pinned: Counterpart | undefined): Averted[] {
  const [now, then] = [burdenOf(each), pinned?.burden];
  return (['infections', 'deaths'] as const).flatMap((what) => {
    const found: Averted[] = [];
    const paired = now && outcomeOf(each.differences?.[`${what}_averted`]);
    if (paired) {
      const { median, low, high, varies } = paired;
      found.push({
        what,
        against: `against “${each.differences?.baseline}”`,
        value: median,
        range: varies ? [low, high] : undefined,
      });
    }
    const [after, before] = [now?.[what], then?.[what]];
    // Totals over different lengths of time do not compare.
    if (pinned && after !== undefined && before !== undefined && now?.days === then?.days) {
      const name = pinned.label === 'pinned' ? 'the pinned run' : pinned.label;
      found.push({
        what,
        against: `${hasSpread(each) ? 'on average, ' : ''}against ${name}`,
        value: before - after,
      });
    }
    return found;
  });
}

export function Tiles({ each, pinned }: { each: CaseResult; pinned?: Counterpart }): JSX.Element {
  return (
    <dl class="tiles">
      {avertedBy(each, pinned).map(({ what, against, value, range }) => {
        const sign = value <= -0.5 ? -1 : 1;
        const people = (count: number): string => formatFixed(Math.round(sign * count) || 0, 0);
        const ends = sign > 0 ? range : range?.toReversed();
        return (
          <div key={what + against} class={sign > 0 ? 'averted' : 'averted added'}>
            <dt>{`${what} ${sign > 0 ? 'averted' : 'added'}`}</dt>
            <dd>
              <b>{people(value)}</b>
              <small>{against}</small>
              {ends && <small>95% of runs: {ends.map(people).join(' to ')}</small>}
            </dd>
          </div>
        );
      })}
      {metricsTable([each])
        .rows.slice(0, MOST_TILES)
        .map(([label, { text, detail }]) => {
          const earlier = pinned?.figures.find(([other]) => other === (label.key ?? label.text))?.[1];
          return (
            <div key={label.text} title={label.detail}>
              <dt>{label.text}</dt>
              <dd>
                <b>{briefly(text)}</b>
                {detail && <small>{detail.includes(' to ') ? `95% of runs: ${detail}` : detail}</small>}
                {earlier && (
                  <small class="pinned">
                    {pinned?.label}
                    {pinned?.hasMeans && hasSpread(each) && ', as a mean'}:{' '}
                    {briefly(pinned?.hasMeans ? inUnitOf(text, earlier) : earlier)}
                  </small>
                )}
              </dd>
            </div>
          );
        })}
    </dl>
  );
}
