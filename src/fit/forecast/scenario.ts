/** Forecasts from a calibrated scenario: the quantiles, over its draws, of what each stream will report. */
import { countOf, listOf } from '../../base/format.ts';
import { fail, InputError, mention, type Problem, refuse } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { everyDays } from '../../data/series/calendar.ts';
import type { Series } from '../../data/series/dataset.ts';
import { usState } from '../../data/series/place-names.ts';
import type { PlaceId } from '../../data/series/places.ts';
import type { Plan } from '../../ensemble/planning/plan.ts';
import { quantile } from '../../math/statistics.ts';
import { observedIn, type StreamData } from '../../observation/streams.ts';
import type { ObservationSpec } from '../../scenario/schema/calibrate.ts';
import { describeSeries } from '../describe.ts';
import type { ForecastScenarioOptions } from '../options.ts';
import { maximumOf } from './bounds.ts';
import { assembled, calendarWarnings, type History } from './forecast.ts';
import { hubFile, hubLocation, hubTargetOf } from './hub.ts';
import type { ForecastStudy } from './places.ts';
import { projectedWeeks } from './projected-weeks.ts';
import { LEVELS } from './score.ts';
import { weekEndOf, weeksOf } from './weeks.ts';

export interface ScenarioForecasts extends ForecastStudy {
  /** For each of `places`, which are streams, its key under `observe`. */
  entries: string[];
  runs: number;
}

/** With fewer, no run lies beyond the outermost quantiles. */
const FEWEST_RUNS = 100;

/** A stream that can be forecast, with its weeks so far. */
interface Subject extends Pick<History, 'series' | 'weeks' | 'shift'> {
  readonly stream: StreamData;
  /** The day of the scenario on which its last whole week ends. */
  readonly reference: number;
}

/** Runs the first case. */
export function forecastPlan(plan: Plan, options: ForecastScenarioOptions): ScenarioForecasts {
  const [{ draft, description }] = plan.cases;
  const { subjects, failed, files } = draft.locating(() => subjectsOf(plan, options));
  const entries = subjects.map(({ stream }) => stream.entry);
  const target = hubTargetOf(options, () => subjects[0].series.cases.kind !== 'level');
  if (target && new Set(entries).size > 1)
    refuse(
      'a hub takes one stream at a time',
      `Choose with ${mention('column')}: ${listOf([...new Set(entries)], 'or')}.`,
    );
  if (target?.isIncidence && subjects[0].series.cases.kind === 'level')
    refuse(
      `the hub's "${target.name}" counts new events, and "${entries[0]}" is a state`,
      `Choose a stream that observes a transition with ${mention('column')}, or another ${mention('target')}.`,
    );
  if (options.location !== undefined && subjects.some(({ stream }) => stream.label !== undefined))
    refuse(`${mention('location')} is one text, and the streams have labels of their own`, 'Leave it out.');

  const warnings = [...plan.explanation.warnings];
  const runs = description.replicates;
  if (runs < FEWEST_RUNS)
    warnings.push({
      cause: `the quantiles come from only ${countOf(runs, 'run')}, so the outer ones are too narrow`,
      fix: 'Calibrate with more draws, or raise run.replicates.',
    });
  const samples = projectedWeeks(plan, subjects, (problem) => warnings.push(problem));
  const places = subjects.map(({ stream, series: read, weeks, shift }, i) => {
    const name = subjects.length > 1 ? stream.name : read.place.name;
    const series = { ...read, place: { name, codes: [] } };
    const bound = maximumOf(series, weeks, options.maximum ?? target?.rounds[0].value.maximum);
    const isWhole = series.cases.kind !== 'level' && samples[i].every((week) => week.every(Number.isInteger));
    const predicted = samples[i].map((week) => quantilesOf(week, isWhole, bound.maximum));
    const { end } = weeks[weeks.length - 1];
    const own = [...bound.warnings, ...calendarWarnings(series, end, end, options.weekEnds, shift)];
    const history = { series, weeks, history: weeks, shift, maximum: bound.maximum, warnings: own };

    return { data: describeSeries(series), fit: assembled(history, predicted, [], 0) };
  });
  const locations = subjects.map(({ series: { place } }) => {
    const own = options.location === undefined ? place : placeNamed(options.location);
    const advice = `Give one with ${mention('location')}, or label the data with them.`;
    return target ? hubLocation(target, own, undefined, advice) : own.name;
  });
  const fits = places.map(({ fit }) => fit);
  const submission = target && hubFile(target, fits, locations, options.referenceDate);
  warnings.push(...(submission?.warnings ?? []));
  return { files, places, failed, warnings, locations, hub: submission?.file, entries, runs };
}

/** A hub knows a US state by its number. */
function placeNamed(name: string): PlaceId {
  const state = usState(name);
  return { name, codes: state ? [`fips:${state.fips}`] : [] };
}

function quantilesOf(values: Float64Array, isWhole: boolean, maximum = Infinity): number[] {
  values.sort();
  return LEVELS.map((level) => {
    const value = quantile(level, values.length, (rank) => values[rank]);
    return Math.min(maximum, isWhole ? Math.round(value) : Number(value.toPrecision(6)));
  });
}

function subjectsOf(
  { cases: [{ definition, description }], inputs }: Plan,
  options: ForecastScenarioOptions,
): Pick<ForecastStudy, 'failed' | 'files'> & { subjects: Subject[] } {
  const data = observedIn(definition, inputs);
  if (!data || !definition.calibrate || definition.draws === undefined)
    fail(
      [],
      'this scenario has not been calibrated',
      'Run "epiloom calibrate" on it, and forecast from the scenario.yaml that it writes.',
    );
  const { observe } = definition.calibrate;
  const origin =
    data.origin ??
    fail(['run'], 'a forecast needs dates, and the data count days', 'Set run.start, the date of day 0.');
  const { column } = options;
  if (column !== undefined && !Object.hasOwn(observe, column))
    refuse(`the scenario observes no "${column}"`, suggest(column, Object.keys(observe)));
  const subjects: Subject[] = [];
  const failed: (Problem & { name: string })[] = [];
  for (const stream of data.streams) {
    const isModelled = description.observed?.some(({ name }) => name === stream.name);
    if (!isModelled || (column ?? stream.entry) !== stream.entry) continue;
    try {
      subjects.push(subjectOf(stream, observe[stream.entry], origin, options));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failed.push({ name: stream.name, ...error.problem });
    }
  }
  const [{ name, ...problem } = { name: '', cause: '' }] = failed;
  if (subjects.length === 0)
    throw new InputError({ ...problem, cause: `"${name}" cannot be forecast: ${problem.cause}` });
  return { subjects, failed, files: [...data.files] };
}

function subjectOf(
  stream: StreamData,
  spec: ObservationSpec,
  origin: number,
  { weekEnds }: ForecastScenarioOptions,
): Subject {
  const project = 'For the days ahead, use "epiloom run" on the scenario.';
  if ('tested' in spec) refuse('the number that will be tested is not known', project);
  const { label, series: read, reports, period } = stream;
  if (period !== 1 && period !== 7) refuse('a forecast by week needs daily or weekly data', project);
  const start = read.start + (read.dated ? 0 : origin);
  const series: Series = {
    ...read,
    dated: true,
    start,
    period: everyDays(period, start),
    place: label === undefined ? read.place : placeNamed(label),
  };
  const { weekday, shift } = weekEndOf(series, weekEnds);
  const weeks = weeksOf(series, weekday, origin + reports[0].day);
  const last = weeks.findLast(({ value }) => !Number.isNaN(value));
  if (!last) refuse('the data hold no whole week', project);
  return { stream, series, weeks, shift, reference: last.end - origin };
}
