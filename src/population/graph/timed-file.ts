/** The settings of a file of timed contacts, with their defaults. */
import { countOf, formatNumber } from '../../base/format.ts';
import { LIMITS } from '../../base/limits.ts';
import { fail, findingAt, type Path, type Warn } from '../../base/problem.ts';
import type { NetworkFile } from '../../data/network/network-file.ts';
import type { GraphFileSpec } from '../../scenario/schema/graph.ts';
import type { Graph } from './graph.ts';
import { averagedOverTime, daysRecorded, spellsOf } from './timetable.ts';

const UNITS_PER_DAY = { milliseconds: 86_400_000, seconds: 86_400, minutes: 1440, hours: 24, days: 1 };

/** Refuses keys that would otherwise be accepted and ignored. */
export function checkTimeKeys(spec: GraphFileSpec, path: Path): void {
  const refuse = (key: string, cause: string, fix: string): never =>
    fail({ path: [...path, key], onKey: true }, cause, fix);
  const idle = (['time_unit', 'resolution', 'repeat'] as const).find((key) => spec[key] !== undefined);
  if (idle && !spec.timed)
    refuse(idle, 'times are not used', 'Add "timed: replay" or "timed: duration", or remove this.');
  if (spec.timed && spec.weight)
    refuse('weight', 'timed contacts take their weight from time together', 'Remove weight or timed.');
  if (spec.timed === 'duration' && spec.repeat === false)
    refuse('repeat', 'weights by duration hold throughout a run', 'Remove this, or use "timed: replay".');
  if (spec.resolution !== undefined && spec.resolution <= 0)
    fail([...path, 'resolution'], `the value is ${spec.resolution}`, 'It must be above 0.');
}

/** `pairs` with a timetable, or with weights in its place. */
export function withTimes(
  pairs: Graph,
  { ends, times: given }: NetworkFile,
  spec: GraphFileSpec,
  path: Path,
  warn: Warn,
): { graph: Graph; description: string } {
  const site = [...path, 'timed'];
  const { values, dated } = given ?? fail(site, 'this file has no times', 'Remove timed.');
  const { time_unit: unit = 'seconds', repeat = true } = spec;
  const unitsPerDay = UNITS_PER_DAY[unit];
  const times = dated ? values.map((seconds) => (seconds * unitsPerDay) / UNITS_PER_DAY.seconds) : values;
  const resolution = spec.resolution ?? smallestGap(times);
  if (resolution === Infinity)
    fail(
      site,
      'all rows have one time, so the length of a contact is unknown',
      'Give it, such as "resolution: 20".',
    );
  const spells = spellsOf(pairs, { ends, times, resolution, unitsPerDay });
  const days = daysRecorded(spells);
  if (days > LIMITS.days)
    fail(
      site,
      `in ${unit}, the recording lasts ${formatNumber(days)} days`,
      'Give the right "time_unit", or check the times.',
    );
  if (
    spec.time_unit === undefined &&
    !dated &&
    (resolution < 5 ? spells.ends.every((end) => end < 1 / 24) : days > 1000)
  ) {
    const length = resolution < 5 ? 'under an hour' : countOf(days, 'day');
    warn(
      findingAt(
        site,
        `times were read as seconds, so the recording lasts ${length}`,
        'State the "time_unit".',
      ),
    );
  }
  if (typeof repeat === 'number' && !(Number.isInteger(repeat) && repeat >= days))
    fail(
      [...path, 'repeat'],
      `the value is ${repeat}`,
      `It must be a whole number of days, at least the ${days} recorded.`,
    );
  const period = repeat === true ? days : repeat === false ? Infinity : repeat;
  const graph = { ...pairs, timetable: { ...spells, period } };
  const reading = `${dated ? '' : `times in ${unit}, `}each row lasting ${countOf(resolution, unit.slice(0, -1))}`;
  if (spec.timed === 'duration') {
    const description = `${reading}, weighted by the share of ${countOf(period, 'day')} in contact`;
    return { graph: averagedOverTime(graph), description };
  }
  const again =
    repeat === false
      ? `once, within ${countOf(days, 'day')}`
      : period === 1
        ? 'every day'
        : `every ${countOf(period, 'day')}`;
  return { graph, description: `${reading}, ${countOf(spells.starts.length, 'spell')} replayed ${again}` };
}

function smallestGap(times: Float64Array): number {
  const sorted = times.toSorted();
  let smallest = Infinity;
  for (let i = 1; i < sorted.length; i++)
    if (sorted[i] > sorted[i - 1]) smallest = Math.min(smallest, sorted[i] - sorted[i - 1]);
  // Subtraction leaves noise, such as 0.3 - 0.2 = 0.09999999999999998.
  return Number(smallest.toPrecision(10));
}
