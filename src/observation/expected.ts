/** The code that turns a model's state, day by day, into the expected value of each report. */
import {
  type Cell,
  integer,
  local,
  range,
  real,
  Routine,
  sum,
  type Value,
  when,
} from '../compile/language/code.ts';
import type { Block, Memory } from '../compile/language/memory.ts';
import type { Terms } from '../compile/terms.ts';
import type { Report } from './reports.ts';
import type { Measure } from './streams.ts';

/** A measure, and the days on which it is wanted. */
export interface Scheduled extends Measure {
  readonly reports: readonly Pick<Report, 'day' | 'since'>[];
}

export interface ExpectedCode {
  /** To be called with each whole day from 0, when the registers hold its state. What it remembers is in `state`. */
  readonly observe: Routine;
  /** For each report, stream after stream: its expected value, and then the `k` or `sd` of its errors. */
  readonly results: Block;
}

export function expectedCode(
  streams: readonly Scheduled[],
  days: number,
  terms: Terms,
  memory: Memory,
): ExpectedCode {
  const results = memory.reals('work', 2 * streams.reduce((count, { reports }) => count + reports.length, 0));
  let first = 0;
  const observe = new Routine('observe', ['integer']).define((day) => {
    for (const stream of streams) {
      const [positions, opens] = [new Int32Array(days + 1).fill(-1), new Int32Array(days + 1)];
      for (const report of stream.reports) {
        positions[report.day] = 2 * first++;
        if (report.since !== undefined) opens[report.since] = 1;
      }
      const { totals, spread, isFlow, delay, weekdays } = stream;
      const mark = (): void =>
        totals.forEach(([previous, total]) => terms.registers.at(previous).set(terms.value(total)));
      let value = (): Value => terms.value(stream.value);
      let open = mark;
      if (delay ?? weekdays) {
        const today = local(dailyReport(stream, day, days, terms, memory));
        mark();
        const gathered: Cell | undefined = isFlow ? memory.cell('state') : undefined;
        gathered?.add(today);
        [value, open] = [() => gathered ?? today, () => gathered?.set(0)];
      }
      const position = local(memory.table(positions).at(day));
      when(position.is('>=', 0), () => {
        const expected = local(value());
        results.at(position).set(expected);
        if (!spread) return;
        terms.registers.at(spread.expected).set(expected);
        results.slice(1).at(position).set(terms.value(spread.term));
      });
      if (isFlow) when(memory.table(opens).at(day).is('>', 0), open);
    }
  });
  return { observe, results };
}

/** What is reported on one day, after the delay and with the day of the week. */
function dailyReport(
  { value, isFlow, delay, weekdays }: Measure,
  day: Value,
  days: number,
  terms: Terms,
  memory: Memory,
): Value {
  const today = local(terms.value(value));
  if (delay) {
    const { length } = delay();
    const shares = memory.reals('state', length, delay);
    const recent = memory.reals('state', length);
    const newest = memory
      .table(Int32Array.from({ length: days + 1 }, (_, d) => length - 1 - (d % length)))
      .at(day);
    // Before day 0 nothing flows, and the state is as on day 0.
    if (!isFlow) when(day.is('==', 0), () => range(0, length, (i) => recent.at(i).set(today)));
    recent.at(newest).set(today);
    const at = local(newest);
    today.set(0);
    range(0, length, (lag) => {
      today.add(shares.at(lag).times(recent.at(at)));
      at.add(1);
      when(at.is('==', length), () => at.set(0));
    });
  }
  if (!weekdays) return today;
  const factors = weekdays.map((term) => terms.value(term));
  const weekday = local(memory.table(Int32Array.from({ length: days + 1 }, (_, d) => d % 7)).at(day));
  const own = local(real(0));
  factors.forEach((factor, i) => when(weekday.is('==', integer(i)), () => own.set(factor)));
  return today.times(own).times(7).over(sum(factors));
}
