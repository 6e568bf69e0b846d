/** The weeks after the data, as each replicate of a scenario would report them. */
import { type Finding, InputError, type Problem } from '../../base/problem.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import { replicateRunner } from '../../ensemble/simulation/replicates.ts';
import { Workspace } from '../../ensemble/simulation/workspace.ts';
import { sum } from '../../math/statistics.ts';
import { dataRequestOf, keyOfData, type ObservedData, type StreamData } from '../../observation/streams.ts';
import { HORIZONS } from './signals.ts';

interface Projected {
  readonly stream: StreamData;
  /** The day on which its last whole week ends. */
  readonly reference: number;
}

/** By stream and horizon, the value of the week in each replicate of the first case. */
export function projectedWeeks(
  { cases: [{ definition, draft, description, variables }], inputs }: Plan,
  wanted: readonly Projected[],
  warn: (problem: Problem) => void,
): Float64Array[][] {
  const request = dataRequestOf(definition);
  const key = request ? keyOfData(request) : '';
  const data = inputs.get(key) as ObservedData;
  // A replicate makes a report in each period after a stream's last, so these end at their last whole week.
  const streams = data.streams.map((stream) => {
    const day = wanted.find((each) => each.stream === stream)?.reference;
    return day === undefined ? stream : { ...stream, reports: [{ day, since: undefined, value: NaN }] };
  });
  const days = Math.max(
    ...data.streams.map(({ reports }) => reports[reports.length - 1].day),
    ...wanted.map(({ reference }) => reference + 7 * HORIZONS.length),
  );
  const run = { ...definition.run, days, horizons: undefined, record: undefined };
  const weeks = wanted.map((each) => HORIZONS.map((horizon) => weekOf(each, horizon)));
  // The reports are the last variables.
  const fromEnd = wanted.map(
    ({ stream }) => variables.length - variables.lastIndexOf(`reported.${stream.name}`),
  );
  const values = wanted.map(() => HORIZONS.map(() => new Float64Array(description.replicates)));
  const findings = new Map<string, Finding>();
  try {
    const runner = replicateRunner(
      { ...definition, run, metrics: {}, economics: undefined },
      new Map([...inputs, [key, { ...data, streams }]]),
      new Workspace(),
      true,
    );
    for (let number = 0; number < description.replicates; number++) {
      const { daily } = runner(number, (finding) => findings.set(finding.cause, finding));
      weeks.forEach((own, s) => {
        const reports = daily.subarray(daily.length - fromEnd[s] * (days + 1));
        own.forEach((valueIn, h) => (values[s][h][number] = valueIn(reports)));
      });
    }
  } catch (error) {
    throw error instanceof InputError ? new InputError(draft.locate(error.problem)) : error;
  }
  for (const finding of findings.values()) warn(draft.locate(finding));
  return values;
}

/** Gives a week's value from a replicate's reports by day. What the data already hold of that week stands. */
function weekOf({ stream, reference }: Projected, horizon: number): (reports: Float64Array) => number {
  const { period, reports, series } = stream;
  const start = reference + 7 * (horizon - 1);
  const known = reports.filter(({ day, since = day - 1 }) => since >= start && day <= start + 7);
  const open = Array.from({ length: 7 / period }, (_, i) => start + (i + 1) * period).filter(
    (wanted) => !known.some(({ day, since = day - 1 }) => since < wanted && wanted <= day),
  );
  const reported = sum(known.map(({ value }) => value));
  const share = series.cases.kind === 'level' ? period / 7 : 1;
  return (simulated) => share * open.reduce((total, day) => total + simulated[day], reported);
}
