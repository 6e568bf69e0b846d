/** The reports that a replicate would give, as daily variables, for a scenario that says how it is observed. */
import { fail } from '../../base/problem.ts';
import type { Random } from '../../math/random.ts';
import type { Experiment } from '../../model/experiment.ts';
import { simulatedReport } from '../../observation/errors.ts';
import { recordingOf } from '../../observation/recorded.ts';
import type { Stream } from '../../observation/streams.ts';
import type { ObservedSeries } from '../result.ts';

export interface Reporter {
  readonly series: readonly ObservedSeries[];
  /** The experiment, also recording what reports are made from. */
  readonly experiment: Experiment;
  /** Replaces those further variables by the reports. Each day has the one that comes next. Errors need `random`. */
  readonly withReports: (daily: Float64Array, random?: Random) => Float64Array;
}

export function reporterOf(observed: readonly Stream[], experiment: Experiment): Reporter {
  const { days, variables } = experiment;
  const streams = observed.map((stream) => {
    const reports = stream.reports.filter(({ day }) => day <= days);
    for (let since = reports.at(-1)?.day ?? 0; since + stream.period <= days; since += stream.period)
      reports.push({ day: since + stream.period, since, value: NaN });
    return { ...stream, reports };
  });
  const recording = recordingOf(streams, experiment);
  const own = variables.length * (days + 1);
  const whole = new Float64Array(own + streams.length * (days + 1));
  return {
    series: streams.map(({ name, reports, spec }) => ({
      name,
      variable: `reported.${name}`,
      isShare: 'tested' in spec,
      days: reports.map(({ day }) => day),
      values: reports
        .filter(({ value }) => !Number.isNaN(value))
        .map(({ value, tested = 1 }) => value / tested),
    })),
    experiment: { ...experiment, variables: [...variables, ...recording.variables] },
    withReports: (daily, random) => {
      const results = recording.results(daily.subarray(own));
      whole.set(daily.subarray(0, own));
      let at = 0;
      streams.forEach(({ spec, reports, entry }, s) => {
        const values = whole.subarray(own + s * (days + 1), own + (s + 1) * (days + 1));
        reports.forEach(({ day, tested }, i) => {
          const [expected, spread] = [results[at++], results[at++]];
          // Nobody knows how many will be tested in future.
          const isExact = !random || ('tested' in spec && tested === undefined);
          const value = isExact
            ? expected
            : simulatedReport(spec, random, expected, spread, tested) / (tested ?? 1);
          if (!Number.isFinite(value))
            fail(
              ['calibrate', 'observe', entry],
              `no report can be made on day ${day}`,
              'Look for a division by zero, or a k or sd below 0.',
            );
          values.fill(
            value,
            i > 0 ? reports[i - 1].day + 1 : 0,
            i + 1 < reports.length ? day + 1 : undefined,
          );
        });
      });
      return whole;
    },
  };
}
