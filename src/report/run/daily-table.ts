/** The daily values of every replicate, as one table with a row for each case, replicate and day. */
import type { Result } from '../../ensemble/result.ts';
import { csvLine } from '../csv.ts';
import { timeColumns, trimmed } from './files.ts';

/** Consecutive replicates of the case at `index`: replicate after replicate, and in each, variable after variable. */
export interface DailyBatch {
  readonly index: number;
  readonly first: number;
  readonly values: Float64Array;
}

/** One replicate. `series` follow the table's variables, and are undefined for those that its case lacks. */
interface Trajectory {
  readonly name: string;
  readonly replicate: number;
  /** By day, the cells of the time columns. */
  readonly times: readonly (string | number)[][];
  readonly series: readonly (Float64Array | undefined)[];
}

export interface DailyTable {
  /** The columns that say whose row it is and when, and those of the variables. */
  readonly keys: readonly string[];
  readonly variables: readonly string[];
  readonly trajectories: Iterable<Trajectory>;
}

export function dailyTable(result: Result, batches: Iterable<DailyBatch>): DailyTable {
  const time = timeColumns(result);
  const keys = ['case', 'replicate', ...time.names];
  const variables = [...new Set(result.cases.flatMap(({ daily }) => Object.keys(daily)))];
  function* trajectories(): Generator<Trajectory> {
    let current: { index: number; times: Trajectory['times'] } | undefined;
    for (const { index, first, values } of batches) {
      const { name, daily, description } = result.cases[index];
      const own = Object.keys(daily);
      const length = description.days + 1;
      if (current?.index !== index)
        current = { index, times: Array.from({ length }, (_, day) => time.cells(description, day)) };
      const positions = variables.map((variable) => own.indexOf(variable));
      for (let at = 0, replicate = first + 1; at < values.length; at += own.length * length, replicate++) {
        const series = positions.map((i) =>
          i < 0 ? undefined : values.subarray(at + i * length, at + (i + 1) * length),
        );
        yield { name, replicate, times: current.times, series };
      }
    }
  }
  return {
    keys,
    variables: variables.map((name) => (keys.includes(name) ? `variables.${name}` : name)),
    trajectories: trajectories(),
  };
}

export function* dailyCsv({ keys, variables, trajectories }: DailyTable): Generator<string> {
  yield csvLine([...keys, ...variables]);
  for (const { name, replicate, times, series } of trajectories) {
    const start = csvLine([name, replicate]).trimEnd();
    let text = '';
    for (let day = 0; day < times.length; day++) {
      text += start;
      for (const cell of times[day]) text += `,${cell}`;
      for (const values of series) text += values ? `,${trimmed(values[day])}` : ',';
      text += '\n';
    }
    yield text;
  }
}
