/** Reads the data that a scenario's `calibrate` section names. */
import { formatDate, parseDate } from '../base/dates.ts';
import { countOf, formatNumber } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import {
  fail,
  findingAt,
  InputError,
  type Path,
  type Problem,
  reworded,
  type Warn,
} from '../base/problem.ts';
import { Table } from '../data/places/table.ts';
import { dayAt, indexAt } from '../data/series/calendar.ts';
import { type Dataset, readDataset, type Series } from '../data/series/dataset.ts';
import { looksLikeDate } from '../data/series/date-text.ts';
import { NEW } from '../data/series/words.ts';
import { decode, type Open, type OpenedFile } from '../data/text.ts';
import type { ObservationSpec, TableFileSpec } from '../scenario/schema/calibrate.ts';
import { countedFrom, dayText, type Report, reportsOf } from './reports.ts';
import type { DataRequest, ObservedData, StreamData } from './streams.ts';

/** A stream before day 0 is known. */
interface Unaligned extends Pick<StreamData, 'entry' | 'label'> {
  readonly series: Series;
  /** The day before its first period. */
  readonly opening: number;
  readonly reports: readonly Report[];
}

/** The readers word their problems for the options of a fit. */
function forScenario(problem: Problem): Problem {
  const keyOf = (option: string): string =>
    option === 'start'
      ? 'run.start'
      : ['column', 'counts', 'from', 'to'].includes(option)
        ? option
        : `data.${option.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}`;
  return reworded(problem, (option, value) => `"${keyOf(option)}${value === undefined ? '' : `: ${value}`}"`);
}

export async function readObserved(request: DataRequest, open: Open, warn: Warn): Promise<ObservedData> {
  const entries = Object.keys(request.calibrate.observe);
  if (entries.length === 0)
    fail(
      ['calibrate', 'observe'],
      'nothing is observed',
      'Add an entry, such as cases: {value: infection, distribution: poisson}.',
    );
  const datasets = new Map<string, Dataset>();
  const all: Unaligned[] = [];
  for (const entry of entries) {
    const read = await readEntry(entry, request, LIMITS.streams - all.length, datasets, open, warn).catch(
      (error: unknown) => {
        if (!(error instanceof InputError) || 'site' in error.problem) throw error;
        const { cause, fix, place } = forScenario(error.problem);
        if (place?.line !== undefined) throw new InputError({ cause, fix, place });
        fail(
          { path: ['calibrate', 'observe', entry], onKey: true },
          place?.file ? `in ${place.file}, ${cause}` : cause,
          fix,
        );
      },
    );
    all.push(...read);
  }
  for (const { warnings } of datasets.values()) warnings.map(forScenario).forEach((problem) => warn(problem));
  const dated = all.filter(({ series }) => series.dated);
  const given = request.start === undefined ? undefined : parseDate(request.start);
  if (given === undefined && dated.length > 0 && dated.length < all.length)
    fail(
      ['calibrate'],
      'some of the data have dates and some count days',
      'Set run.start, the date of day 0.',
    );
  const origin = given ?? (dated.length > 0 ? Math.min(...dated.map(({ opening }) => opening)) : undefined);
  return {
    origin,
    streams: all.map((each) => aligned(each, request.calibrate.observe[each.entry], origin, warn)),
    files: [
      ...new Map(
        [...datasets.values()].flatMap((each) => each.files().map((own) => [own.file, own])),
      ).values(),
    ],
  };
}

/** `room` is how many streams there may still be. */
async function readEntry(
  entry: string,
  { calibrate, flows }: DataRequest,
  room: number,
  datasets: Map<string, Dataset>,
  open: Open,
  warn: Warn,
): Promise<Unaligned[]> {
  const spec = calibrate.observe[entry];
  const path = ['calibrate', 'observe', entry];
  const data =
    spec.data ??
    calibrate.data ??
    fail(path, 'this has no data', 'Name a file in calibrate.data, or here in "data".');
  const at = [...(spec.data ? path : ['calibrate']), 'data'];
  const source = typeof data === 'string' ? { file: data } : Array.isArray(data) ? { rows: data } : data;
  // Numbers in a scenario have decimal points, whatever they look like.
  const table: Partial<TableFileSpec> = 'rows' in source ? { ...source, decimal: 'point' } : source;
  const { name, bytes } = 'rows' in source ? asFile(source.rows, at) : await open(source.file, at);
  const { column = entry, by } = spec;
  const isFlow = flows.includes(entry);
  if (spec.counts && !isFlow)
    fail(
      [...path, 'counts'],
      `"${spec.value}" is a state, and is compared with the column as it stands`,
      'Remove this, or observe a transition.',
    );
  if (!isFlow && !('tested' in spec) && NEW.isIn(column))
    warn(
      findingAt(
        [...path, 'value'],
        `"${column}" seems to hold new counts, and this counts the people in a state`,
        'To fit a flow, name a transition.',
      ),
    );
  let labels: (string | undefined)[] = [undefined];
  if (by !== undefined) {
    const rows = new Table(decode(bytes, name, warn), looksLikeDate);
    labels = [...new Set(rows.texts(rows.find(by)))];
  }
  if (labels.length > room)
    fail(
      by === undefined ? path : [...path, 'by'],
      `this makes more than ${LIMITS.streams} streams of data, which is the limit`,
      'Observe fewer columns, or by a column with fewer labels.',
    );
  const found: Unaligned[] = [];
  for (const label of labels) {
    const where = by === undefined || label === undefined ? table.where : { ...table.where, [by]: label };
    const { decimal, weeks, encoding } = table;
    const options = {
      where,
      decimal,
      weeks,
      encoding,
      dateColumn: table.date_column,
      dateOrder: table.date_order,
      dateMarks: table.date_marks,
    };
    const key = JSON.stringify([name, options]);
    const whole = datasets.get(key) ?? (await readDataset([{ name, content: bytes }], options)).asCounts();
    datasets.set(key, whole);
    const [from = -Infinity, to = Infinity] = (['from', 'to'] as const).map((end) =>
      dayOf(spec[end] ?? calibrate[end], whole.tables[0].dated, [
        ...(spec[end] === undefined ? ['calibrate'] : path),
        end,
      ]),
    );
    const dataset = whole.until(to);
    if (table.place === undefined && dataset.needsPlace())
      fail(
        path,
        `${name} holds several places`,
        'Choose one with data: {file: ..., place: NAME}, or add them up with place: total.',
      );
    const seriesOf = (wanted: string): Series =>
      dataset.series(table.place, wanted, isFlow ? spec.counts : 'level');
    const series = seriesOf(column);
    if (isFlow && series.cases.kind === 'level')
      fail(
        [...path, 'value'],
        `"${column}" seems to be a level, and this is a flow`,
        'Say what it holds with "counts: new" or "counts: cumulative".',
      );
    if (isFlow && series.isInDoubt && series.cases.kind === 'cumulative')
      fail(
        { path, onKey: true },
        `"${column}" hardly ever falls, so it may hold running totals, or the new counts of a growing outbreak`,
        'Say which with "counts: cumulative" or "counts: new".',
      );
    if (/\bnew_infections\b/.test(spec.value) && dayAt(series, 1) - dayAt(series, 0) > 1)
      fail(
        [...path, 'value'],
        `new_infections is that of one day, and each report of "${column}" covers several`,
        'Name the transition, such as infection, which stands for its flow since the previous report.',
      );
    const first = from === -Infinity ? 0 : Math.max(0, indexAt(series, from));
    let reports = reportsOf(series, [first, series.length - 1]).filter(({ day }) => day <= to);
    if ('tested' in spec) {
      const tests = typeof spec.tested === 'string' ? seriesOf(spec.tested) : undefined;
      const testedOn = (day: number): number =>
        tests ? tests.cases.values[indexAt(tests, day)] : Number(spec.tested);
      reports = reports
        .map((report) => ({ ...report, tested: testedOn(report.day) }))
        .filter(({ tested }) => tested !== 0);
    }
    found.push({ entry, label, series, opening: dayAt(series, first - 1), reports });
  }
  return found;
}

/** Rows that are written in the scenario, as the CSV file that holds the same. Its line i + 1 is row i. */
function asFile(
  rows: readonly Record<string, string | number | null>[],
  path: Path,
): Pick<OpenedFile, 'name' | 'bytes'> {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const lines = [columns, ...rows.map((row) => columns.map((column) => row[column] ?? ''))].map((cells) =>
    cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(','),
  );
  return { name: path.join('.'), bytes: new TextEncoder().encode(lines.join('\n')) };
}

function dayOf(when: string | number | undefined, isDated: boolean, path: Path): number | undefined {
  if (when === undefined) return undefined;
  if (isDated)
    return (
      parseDate(String(when)) ??
      fail(path, `"${when}" is not a date`, 'Write year-month-day, such as 2020-03-01.')
    );
  return typeof when === 'number' ? when : fail(path, 'the data have no dates', 'Give a day number.');
}

function aligned(
  { entry, label, series, reports: all }: Unaligned,
  spec: ObservationSpec,
  origin: number | undefined,
  warn: Warn,
): StreamData {
  const site = { path: ['calibrate', 'observe', entry], onKey: true };
  const name = label === undefined ? entry : `${entry}[${label}]`;
  const shift = series.dated ? (origin ?? 0) : 0;
  const reports = countedFrom(all, shift);
  if (reports.length === 0)
    fail(
      site,
      `"${name}" has no values from day 0${series.dated ? `, ${formatDate(shift)},` : ''} on`,
      'Check run.start, "from" and "to".',
    );
  if (reports.length < all.length)
    warn(
      findingAt(
        site,
        `${countOf(all.length - reports.length, 'value')} of "${name}" from before day 0 left out`,
        'To use them, set an earlier run.start.',
      ),
    );
  const last = reports[reports.length - 1].day;
  if (last > LIMITS.days) fail(site, `the data end ${countOf(last, 'day')} after day 0`, 'Check run.start.');
  for (const report of reports) {
    const fault = faultOf(report, spec);
    if (fault)
      fail(
        site,
        `"${name}" is ${formatNumber(report.value)} on ${dayText(report.day, origin)}, ${fault[0]}`,
        fault[1],
      );
  }
  const corrections = series.cases.irregularities.filter(
    ({ kind, index }) => kind === 'correction' && dayAt(series, index) >= shift,
  );
  if (corrections.length > 0)
    warn(
      findingAt(
        site,
        `"${name}" has ${countOf(corrections.length, 'negative count')}, set against the reports beside them`,
        '"epiloom data" lists them.',
      ),
    );
  const onward: number[] = [];
  for (let index = indexAt(series, last + shift); onward.length < 3; index++)
    onward.push(dayAt(series, index) - shift);
  const period = Math.round((onward[2] - onward[0]) / 2);
  const { place, cases, start, length, dated, isDerived, population, notes } = series;
  return {
    entry,
    label,
    name,
    reports,
    period,
    series: { place, cases, start, length, dated, isDerived, population, notes },
  };
}

function faultOf({ value, tested }: Report, spec: ObservationSpec): [cause: string, fix: string] | undefined {
  if (spec.distribution === 'lognormal')
    return value > 0 ? undefined : ['and a lognormal value is above 0', 'Use negative_binomial or normal.'];
  if (spec.distribution === 'normal' && !spec.rounded) return undefined;
  if (!Number.isInteger(value) || value < 0)
    return [
      `and ${spec.distribution} is for whole numbers from 0`,
      'Use normal or lognormal, or give counts.',
    ];
  if (tested !== undefined && !(Number.isInteger(tested) && tested >= value))
    return [
      Number.isNaN(tested) ? 'and the number tested is missing' : `out of ${formatNumber(tested)} tested`,
      'Check "tested".',
    ];
  return undefined;
}
