import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dateOf, randomOf } from '../../bench/outbreaks.js';
import { forecast, nowcast, readDataset, type ReadOptions } from '../../src/fit/index.ts';
import { epiloomHere, temporaryFolder } from '../support/cli.ts';
import { csvOf, publicData, refusalOf } from './series.ts';

type Person = [onset: number, report: number];
const read = (content: string, options?: ReadOptions) =>
  readDataset([{ name: 'cases.csv', content }], options);

/** A wave of cases whose reports take up to 14 days, and wait for Monday at weekends. Day 0 is a Monday. */
function people(seed: number, days: number): Person[] {
  const random = randomOf(seed);
  return Array.from({ length: days }, (_, day) =>
    Array.from({ length: random.poisson(40 * Math.exp(Math.sin(day / 15))) }, (): Person => {
      const due = day + Math.min(12, Math.floor(random.gamma(2, 4)));
      return [day, due % 7 > 4 ? due + 7 - (due % 7) : due];
    }),
  )
    .flat()
    .filter(([, report]) => report < days);
}

test('reports that come once a week leave the last week well bounded', async () => {
  const weekly = people(1, 70).map(([day, report]): Person => [day, report + 6 - (report % 7)]);
  const { ci95 } = nowcast(await read(listOf(weekly))).last_week;
  expect(ci95[1] / ci95[0]).toBeLessThan(2);
});

const listOf = (all: Person[]) =>
  ['onset,reported', ...all.map((each) => each.map(dateOf).join())].join('\n');

function tableOf(
  all: Person[],
  header: string,
  cells: Person[],
  counts: (person: Person, cell: Person) => boolean,
) {
  const byDay: Person[][] = [];
  for (const person of all) (byDay[person[0]] ??= []).push(person);
  const rows = cells.map((cell) => [
    ...cell.map(dateOf),
    (byDay[cell[0]] ?? []).filter((each) => counts(each, cell)).length,
  ]);
  return [header, ...rows].join('\n');
}

const cellsTo = (days: number) =>
  Array.from({ length: days }, (_, report) =>
    Array.from({ length: report + 1 }, (_, day): Person => [day, report]),
  ).flat();
const isKnown = ([, report]: Person, [, asOf]: Person) => report <= asOf;

test('a list, a triangle and its running totals give one nowcast, which no later report changes', async () => {
  const all = people(1, 60);
  const early = all.filter(([, report]) => report <= 45);
  const { days, last_week } = nowcast(await read(listOf(early)));
  expect(last_week.median).toBeGreaterThan(1.5 * last_week.reported);
  const triangle = tableOf(
    all,
    'date,report_date,count',
    cellsTo(60),
    ([, report], [, day]) => report === day,
  );
  for (const text of [listOf(all), triangle])
    expect(nowcast(await read(text, { asOf: dateOf(45) })).days).toEqual(days);
  // Snapshots do not date what came before the first of them.
  for (const header of ['date,as_of,count', 'date,report_date,count']) {
    const other = nowcast(
      await read(tableOf(all, header, cellsTo(60), isKnown), { asOf: dateOf(45) }),
    ).last_week;
    expect(other.reported).toBe(last_week.reported);
    expect(other.median / last_week.median).toBeCloseTo(1, 2);
  }
});

test('a backtest replays the very nowcasts of its days, and their intervals hold what they say', async () => {
  const text = listOf(people(2, 150));
  const { replayed, track_record } = nowcast(await read(text), { backtest: true });
  const then = nowcast(await read(text, { asOf: dateOf(100) })).days.slice(-7);
  expect(replayed!.filter(({ as_of }) => as_of === dateOf(100))).toMatchObject(then);
  expect(track_record!.coverage_95).toBeGreaterThan(0.9);
  expect(track_record!.relative_score).toBeLessThan(0.2);
  const ratio = replayed!.reduce((sum, each) => sum + each.median / each.observed, 0) / replayed!.length;
  expect(Math.abs(ratio - 1)).toBeLessThan(0.03);
});

test('weekly snapshots of days or of weeks are nowcast without bias', async () => {
  const all = people(3, 280);
  const thursdays = cellsTo(280).filter(([, asOf]) => asOf % 7 === 3 && asOf > 30);
  const byWeek = all.map(([day, report]): Person => [day + 6 - ((day + 1) % 7), report]);
  for (const text of [
    tableOf(all, 'date,as_of,new_cases', thursdays, isKnown),
    tableOf(
      byWeek,
      'date,as_of,new_cases',
      thursdays.filter(([day]) => day % 7 === 5),
      isKnown,
    ),
  ]) {
    const { replayed, track_record } = nowcast(await read(text), { backtest: true });
    const [predicted, observed] = (['median', 'observed'] as const).map((key) =>
      replayed!.reduce((sum, each) => sum + each[key], 0),
    );
    expect(Math.abs(predicted / observed - 1)).toBeLessThan(0.04);
    expect(track_record!.coverage_95).toBeGreaterThan(0.88);
  }
});

test('a forecast starts from what the last week will come to, and does not score it', async () => {
  const [all, saturday] = [people(4, 140), 117];
  const made = forecast(await read(listOf(all), { asOf: dateOf(saturday) }));
  const onsets = ['onset', ...all.map(([day]) => dateOf(day))].join('\n');
  const withHindsight = forecast(await read(onsets), { to: dateOf(saturday) });
  expect(made.weeks.at(-1)!.observed).toBeLessThan(0.6 * withHindsight.weeks.at(-1)!.observed!);
  expect(Math.abs(made.forecasts[0].median / withHindsight.forecasts[0].median - 1)).toBeLessThan(0.25);
  expect(made.replayed.map(({ target_end_date }) => target_end_date)).not.toContain(dateOf(saturday));
  expect(made.warnings.map(({ cause }) => cause).join()).toContain('starts from a nowcast');
});

test('what cannot be nowcast is refused with the way out', async () => {
  const plain = await read(csvOf({ new: [1, 2, 3, 4, 5] }));
  expect(await refusalOf(() => nowcast(plain))).toContain('--report-column');
  const list = listOf(people(1, 30));
  expect(await refusalOf(() => read(list, { asOf: '2020-01-01' }))).toContain('later date to --as-of');
  expect(await refusalOf(() => read(list, { asOf: 'Monday' }))).toContain('--as-of Monday is not a date');
  const swapped = tableOf(people(1, 9), 'date,report_date,count', cellsTo(9), isKnown);
  expect(await refusalOf(() => read(swapped, { dateColumn: 'report_date', reportColumn: 'date' }))).toMatch(
    /cases.csv:3: this row was reported before/,
  );
});

test('the command keeps labels as text, and says which cases it leaves out', async () => {
  const rows = people(1, 40).map(
    ([day, report], i) => `${dateOf(day)},${i === 0 ? '' : dateOf(report)},${i % 2 ? '<b>North' : '=South'}`,
  );
  const folder = temporaryFolder({ 'list.csv': ['onset,notified,area', ...rows].join('\n') });
  const { stderr, status } = await epiloomHere(
    'nowcast list.csv --place-column area --place all --out out'.split(' '),
    folder,
  );
  expect([status, stderr]).toEqual([
    0,
    expect.stringContaining('leaves out 1 case without a usable date of report'),
  ]);
  expect(readFileSync(`${folder}/out/report.html`, 'utf8')).not.toContain('<b>North');
  expect(readFileSync(`${folder}/out/nowcast.csv`, 'utf8')).not.toMatch(/^=South/m);
});

test('the last week of the STEC outbreak, which had 140 cases in the end, is within its interval', async (context) => {
  const dataset = await publicData(context, ['line-lists/stec-hus-germany-2011-linelist.csv'], {
    asOf: '2011-06-02',
  });
  const { reported, ci95 } = nowcast(dataset).last_week;
  expect([reported, ci95[0] <= 140 && 140 <= ci95[1]]).toEqual([39, true]);
});
