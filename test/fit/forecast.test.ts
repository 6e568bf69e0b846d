import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatDate } from '../../src/base/dates.ts';
import { readDataset } from '../../src/data/series/dataset.ts';
import type { ReadOptions } from '../../src/data/series/options.ts';
import { trackRecordOf } from '../../src/fit/forecast/backtest.ts';
import { type Forecast, forecast } from '../../src/fit/forecast/forecast.ts';
import { flatBaseline, LEVELS, weightedIntervalScore } from '../../src/fit/forecast/score.ts';
import type { ForecastOptions } from '../../src/fit/options.ts';
import { poisson } from '../../src/math/variates.ts';
import { autoregression, csvOf, FIRST_DAY, refusalOf, stream } from './series.ts';

type Values = readonly (number | string)[];

/** Day 0 is a Friday, so the first whole week is days 2 to 8. */
const saturday = (week: number) => 1 + 7 * week;
const dateOf = (day: number) => formatDate(FIRST_DAY + day);
const listOf = <T>(length: number, valueAt: (i: number) => T) => Array.from({ length }, (_, i) => valueAt(i));
const totalsOf = (counts: readonly number[], total = 0) => counts.map((count) => (total += count));
const weekly = (values: Values, firstDay = 1, column = 'new_cases') =>
  `date,${column}\n${values.map((value, i) => `${dateOf(firstDay + 7 * i)},${value}\n`).join('')}`;
const warningsOf = ({ warnings }: Forecast) =>
  warnings.map(({ cause, fix }) => `${cause} ${fix ?? ''}`).join('\n');

async function forecastOf(content: string, options: ForecastOptions & ReadOptions = {}) {
  return forecast(await readDataset([{ name: 'cases.csv', content }], options), options);
}

/** Daily counts whose growth rate wanders, up to the Saturday of a week. */
function waves(replicate: number, weeks: number): number[] {
  const random = stream(replicate);
  const slopes = autoregression(random, saturday(weeks) + 1, 0.97);
  let log = 0;
  return slopes.map((slope) => poisson(random, 300 * Math.exp((log = 0.99 * log + 0.03 * slope))));
}

describe('scores', () => {
  test('the weighted interval score has its reference values', () => {
    const levels = [0.1, 0.25, 0.5, 0.75, 0.9];
    expect(weightedIntervalScore(1, [-1, 0, 1, 2, 3], levels)).toBeCloseTo(0.36, 12);
    expect(weightedIntervalScore(-15, [-2, 1, 2, 2, 4], levels)).toBeCloseTo(15.34, 12);
  });

  test('it equals the weighted sum of interval scores by which it is defined', () => {
    const value = fc.integer({ min: -50, max: 50 });
    fc.assert(
      fc.property(value, fc.array(value, { minLength: 23, maxLength: 23 }), (y, values) => {
        const q = values.toSorted((a, b) => a - b);
        let total = Math.abs(y - q[11]) / 2;
        for (let i = 0; i < 11; i++) {
          const [alpha, low, high] = [2 * LEVELS[i], q[i], q[22 - i]];
          total += (alpha / 2) * (high - low + (2 / alpha) * Math.max(0, low - y, y - high));
        }
        expect(weightedIntervalScore(y, q)).toBeCloseTo(total / 11.5, 9);
      }),
      { seed: 1 },
    );
  });

  test('the baseline is the last value, spread by past changes and their opposites', () => {
    const quartiles = (values?: number[]) =>
      [0.25, 0.5, 0.75].map((level) => values?.[LEVELS.indexOf(level)]);
    // The changes are -3, -1, 1 and 3 over one week, and -4 and 4 over two.
    expect(quartiles(flatBaseline([6, 7, 10], 1))).toEqual([8.5, 10, 11.5]);
    expect(quartiles(flatBaseline([6, 7, 10], 2))).toEqual([8, 10, 12]);
    expect(quartiles(flatBaseline([5, NaN, 1], 2))).toEqual([0, 1, 3]);
    expect(flatBaseline([6, 7, 10], 3)).toBeUndefined();
  });
});

describe('later data cannot change a forecast', () => {
  const cut = saturday(12);
  const counts = waves(1, 18);
  const totals = totalsOf(counts);
  const after = (values: Values, change: (value: number, i: number) => number | string) =>
    values.map((value, i) => (i > cut ? change(Number(value), i - cut) : value));
  const other = waves(2, 18);
  const parts = [counts, other, counts.map((count, i) => count + other[i])];
  const long = (columns: readonly Values[]) =>
    `date,region,new_cases\n${columns.flatMap((values, place) => values.map((value, i) => `${dateOf(i)},${'ABC'[place]},${value}\n`)).join('')}`;
  const endsLow = totals.with(cut, totals[cut - 1] - 20);
  const futures: [string, string, string][] = [
    [
      'a fall that the reader takes from earlier days',
      csvOf({ cases: totals }),
      csvOf({ cases: after(totals, (total) => total - 9000) }),
    ],
    ['a dump', csvOf({ cases: totals }), csvOf({ cases: after(totals, (total) => total + 1e6) })],
    ['a reset', csvOf({ cases: totals }), csvOf({ cases: after(totals, (_, i) => i) })],
    ['a gap', csvOf({ cases: totals }), csvOf({ cases: after(totals, (total, i) => (i < 17 ? '' : total)) })],
    [
      'a report that does not cover the last fall',
      csvOf({ cases: endsLow }),
      csvOf({ cases: after(endsLow, () => endsLow[cut]) }),
    ],
    [
      'a negative count',
      csvOf({ new_cases: counts }),
      csvOf({ new_cases: after(counts, (count, i) => (i === 1 ? -9000 : count)) }),
    ],
  ];
  const made = ({ reference_date, horizon, quantiles }: Forecast['forecasts'][number]) => ({
    reference_date,
    horizon,
    quantiles,
  });

  test.for(futures)('with %s, under --to and in a backtest', async ([, original, changed]) => {
    const ended = await forecastOf(
      `${original
        .split('\n')
        .slice(0, cut + 2)
        .join('\n')}\n`,
    );
    expect(ended.reference_date).toBe(dateOf(cut));
    const earlier = [
      ...ended.replayed.filter(({ reference_date }) => reference_date <= dateOf(cut - 28)),
      ...ended.forecasts,
    ].map(made);
    for (const content of [original, changed]) {
      expect(await forecastOf(content, { to: dateOf(cut) })).toEqual(ended);
      const replayed = (await forecastOf(content, { backtest: true })).replayed.map(made);
      const shared = replayed.filter((each) =>
        earlier.some(({ reference_date }) => reference_date === each.reference_date),
      );
      expect(shared.map(({ reference_date }) => reference_date)).toContain(dateOf(cut));
      expect(earlier).toEqual(expect.arrayContaining(shared));
    }
    expect((await forecastOf(changed)).forecasts).not.toEqual((await forecastOf(original)).forecasts);
  });

  test('nor can rows that change what the column seems to hold', async () => {
    const changed = csvOf({ cases: after(totals, (_, i) => totals[cut] - 100 * i) });
    const options = { to: dateOf(cut) };
    expect(await forecastOf(changed, options)).toEqual(await forecastOf(csvOf({ cases: totals }), options));
    const whole = await forecastOf(changed, { backtest: true });
    expect(whole.replayed.filter(({ reference_date }) => reference_date <= dateOf(cut))).toEqual([]);
    expect(warningsOf(whole)).toMatch(/leaves out \d+ weeks .* Use { counts: "new" }/);
  });

  test('nor can rows that stop a place from being the total of the others', async () => {
    const changed = long(parts.with(2, after(parts[2], () => 1) as number[]));
    const options = { to: dateOf(cut) };
    expect(await forecastOf(changed, options)).toEqual(await forecastOf(long(parts), options));
    const { replayed } = await forecastOf(changed, { backtest: true });
    expect(replayed.filter(({ reference_date }) => reference_date === dateOf(cut)).map(made)).toEqual(
      (await forecastOf(long(parts), options)).forecasts.map(made),
    );
  });

  test('nor can a second file', async () => {
    const lines = csvOf({ cases: totals }).split('\n');
    const files = [lines.slice(0, cut + 2), [lines[0], ...lines.slice(cut + 2)]].map((each, i) => ({
      name: `${i}.csv`,
      content: each.join('\n'),
    }));
    expect(forecast(await readDataset(files), { to: dateOf(cut) })).toEqual(
      forecast(await readDataset([files[0]])),
    );
  });
});

describe('weeks', () => {
  const counts = listOf(saturday(12) + 4, (i) => 100 + i);
  const sumTo = (day: number) => 7 * (100 + day - 3);

  test('run from Sunday to Saturday, and an unfinished one is left out aloud', async () => {
    const result = await forecastOf(csvOf({ new_cases: counts }));
    expect(result.weeks).toEqual(
      listOf(12, (i) => ({ date: dateOf(saturday(i + 1)), observed: sumTo(saturday(i + 1)) })),
    );
    expect(result.forecasts.map((each) => [each.reference_date, each.horizon, each.target_end_date])).toEqual(
      [
        ['2021-03-27', 1, '2021-04-03'],
        ['2021-03-27', 2, '2021-04-10'],
        ['2021-03-27', 3, '2021-04-17'],
        ['2021-03-27', 4, '2021-04-24'],
      ],
    );
    expect(warningsOf(result)).toMatch(/starts from 2021-03-27.* 3 days .*weekEnds: "tuesday"/);
    const tuesday = await forecastOf(csvOf({ new_cases: counts }), { weekEnds: 'tuesday' });
    expect([tuesday.weeks.at(-1), tuesday.warnings]).toEqual([
      { date: '2021-03-30', observed: sumTo(counts.length - 1) },
      [],
    ]);
  });

  test('of a weekly file keep their own day, or move to the nearest Saturday on request', async () => {
    const sundays = weekly(counts.slice(0, 12), 2);
    const [own, moved] = [await forecastOf(sundays), await forecastOf(sundays, { weekEnds: 'saturday' })];
    expect([own.reference_date, moved.reference_date, moved.forecasts[0].target_end_date]).toEqual([
      '2021-03-21',
      '2021-03-20',
      '2021-03-27',
    ]);
    expect(warningsOf(own)).toMatch(/end on Sunday.*weekEnds: "saturday"/);
    expect(warningsOf(moved)).toMatch(/Saturday 1 day earlier/);
    expect(moved.forecasts[3].quantiles).toEqual(own.forecasts[3].quantiles);
    expect((await forecastOf(weekly(counts.slice(0, 12), -1), { weekEnds: 'saturday' })).reference_date).toBe(
      '2021-03-20',
    );
  });

  test('that are missing or lack a day are never taken for zero, and never scored', async () => {
    const holed = listOf(saturday(16) + 1, (i) =>
      (i > saturday(9) && i <= saturday(10)) || i === saturday(16) - 2 ? '' : 100,
    );
    const result = await forecastOf(csvOf({ new_cases: holed }));
    const missing = [dateOf(saturday(10)), dateOf(saturday(16))];
    expect(result.weeks.filter(({ observed }) => observed === null).map(({ date }) => date)).toEqual(missing);
    expect(result.replayed.filter(({ target_end_date }) => missing.includes(target_end_date))).toEqual([]);
    expect(result.forecasts.map(({ median }) => median)).toEqual([700, 700, 700, 700]);
    expect(warningsOf(result)).toMatch(/2 of the last 10 weeks are incomplete/);
  });

  test('of a total that is never updated at weekends are whole by Friday', async () => {
    const totals = listOf(saturday(12), (i) => ([1, 2].includes(i % 7) ? '' : 10 * i));
    const result = await forecastOf(csvOf({ cases: totals }));
    expect(result.weeks.at(-1)).toEqual({ date: dateOf(saturday(12)), observed: 70 });
    expect(result.track_record.overall.forecasts).toBeGreaterThan(10);
  });

  test('after a silent one hold the cases of both, and are not scored', async () => {
    const result = await forecastOf(
      weekly(
        listOf(14, (i) => (i === 9 ? '' : 100 * (i + 1))),
        1,
        'cumulative_cases',
      ),
    );
    expect(result.weeks.slice(8, 12).map(({ observed }) => observed)).toEqual([100, null, null, 100]);
  });

  test('of a level are its means, and the forecast does not depend on its unit', async () => {
    const shares = waves(3, 20).map((count) => count / 1e4);
    const [small, large] = [
      await forecastOf(csvOf({ rate: shares.map((each) => each / 8) }), { counts: 'level' }),
      await forecastOf(csvOf({ rate: shares }), { counts: 'level' }),
    ];
    expect(large.weeks.at(-1)?.observed).toBeCloseTo(shares.slice(-7).reduce((a, b) => a + b) / 7, 12);
    expect((8 * small.forecasts[3].ci95[1]) / large.forecasts[3].ci95[1]).toBeCloseTo(1, 4);
  });

  test('before --from are left out, but a backtest still learns from them', async () => {
    const content = csvOf({ new_cases: waves(4, 24) });
    const from = dateOf(saturday(12));
    const [whole, cut, replay] = [
      await forecastOf(content),
      await forecastOf(content, { from }),
      await forecastOf(content, { from, backtest: true }),
    ];
    expect(cut.weeks[0].date).toBe(dateOf(saturday(13)));
    expect(cut.forecasts).not.toEqual(whole.forecasts);
    expect([replay.track_record.from, replay.forecasts]).toEqual([from, whole.forecasts]);
  });
});

describe('forecasts', () => {
  test('are finite, ordered and never negative, whatever is reported', async () => {
    const count = fc.oneof(fc.constant(0), fc.constant(''), fc.integer({ min: -30, max: 30 }), fc.nat(1e9));
    await fc.assert(
      fc.asyncProperty(
        fc.array(count, { maxLength: 100, size: 'max' }),
        fc.boolean(),
        async (values, isWeekly) => {
          const all = [...listOf(isWeekly ? 3 : 23, () => 5), ...values.slice(0, isWeekly ? 14 : 100)];
          const { forecasts, replayed } = await forecastOf(
            isWeekly ? weekly(all) : csvOf({ new_cases: all }),
          );
          for (const { quantiles } of [...forecasts, ...replayed])
            expect(
              quantiles.every((value, i) => Number.isInteger(value) && value >= (quantiles[i - 1] ?? 0)),
            ).toBe(true);
          expect(replayed.every(({ score, baseline_score }) => score >= 0 && baseline_score >= 0)).toBe(true);
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });

  test.for([0.2, -0.2])('follow steady growth of %d a week', async (rate) => {
    const { forecasts, weeks } = await forecastOf(
      weekly(listOf(16, (i) => Math.round(1e4 * Math.exp(rate * i)))),
    );
    for (const { horizon, ci50 } of forecasts) {
      const truth = Number(weeks.at(-1)?.observed) * Math.exp(rate * horizon);
      expect(ci50[0] <= truth && truth <= ci50[1]).toBe(true);
    }
  });

  test('set a dump aside, say so, and are less sure', async () => {
    const counts = waves(5, 14);
    const [plain, dumped] = [
      await forecastOf(csvOf({ new_cases: counts })),
      await forecastOf(csvOf({ new_cases: counts.with(-3, 50 * counts[counts.length - 3]) })),
    ];
    const [[a], [b]] = [plain.forecasts, dumped.forecasts];
    expect(b.median).toBeGreaterThan(a.ci95[0]);
    expect(b.median).toBeLessThan(a.ci95[1]);
    expect(b.ci95[1] / b.ci95[0]).toBeGreaterThan(a.ci95[1] / a.ci95[0]);
    expect(warningsOf(dumped)).toMatch(/looks like a dump/);
    expect(warningsOf(plain)).not.toMatch(/looks like a dump/);
  });

  test('believe a jump in a weekly series once it lasts', async () => {
    const medianAfter = async (...last: number[]) =>
      (await forecastOf(weekly([...listOf(20, () => 100), ...last]))).forecasts[0].median;
    expect(await medianAfter(1000)).toBeLessThan(300);
    expect(await medianAfter(1000, 1000)).toBeGreaterThan(800);
    expect(await medianAfter(0)).toBe(100);
    expect(await medianAfter(0, 0, 0)).toBeLessThan(5);
  });

  test('allow for a case after weeks of none', async () => {
    const { forecasts } = await forecastOf(weekly(listOf(12, () => 0)));
    expect(forecasts.map(({ median }) => median)).toEqual([0, 0, 0, 0]);
    expect(forecasts[3].quantiles.at(-1)).toBeGreaterThan(0);
  });

  test('see a season coming that earlier years had', async () => {
    const season = (week: number) => (week % 52 >= 20 && week % 52 < 30 ? 250 : 100);
    const ahead = async (weeks: number) =>
      (await forecastOf(weekly(listOf(weeks, season)), { backtest: true, from: dateOf(saturday(weeks - 1)) }))
        .forecasts[3].median;
    expect(await ahead(19)).toBe(100);
    // Nearer, as a ratio, to the season's level than to today's.
    expect(await ahead(4 * 52 + 19)).toBeGreaterThan(Math.sqrt(100 * 250));
  });

  test('beat the baseline on simulated waves, and their intervals hold', async () => {
    const all = await Promise.all(listOf(8, (i) => forecastOf(csvOf({ new_cases: waves(10 + i, 50) }))));
    const { overall } = trackRecordOf(all.flatMap(({ replayed }) => replayed));
    expect(overall.relative_score).toBeLessThan(1);
    expect(overall.coverage_95).toBeGreaterThan(0.88);
  });

  test('warn of a short history, and of a record that is worse than the baseline', async () => {
    const short = await forecastOf(weekly([5, 9, 14]));
    expect([short.track_record.overall.relative_score, warningsOf(short)]).toEqual([
      null,
      expect.stringMatching(/only 3 weeks/),
    ]);
    const steps = await forecastOf(weekly(listOf(40, (i) => (i % 8 < 4 ? 100 : 200))));
    expect(steps.track_record.overall.relative_score).toBeGreaterThan(1);
    expect(warningsOf(steps)).toMatch(/did worse than repeating the last week/);
  });

  test.for<[string, string, ForecastOptions & ReadOptions, RegExp]>([
    ['two weeks', weekly([5, 9]), {}, /needs 3 whole weeks of data, and there are 2/],
    ['weekdays only', csvOf({ new_cases: listOf(60, (i) => (i % 7 === 2 ? '' : 9)) }), {}, /--missing zero/],
    ['no dates', '1\n4\n2\n', {}, /needs dates.*--start/s],
    ['a negative level', weekly([5, -9, 4, 2]), { counts: 'level' }, /negative values/],
    [
      'an early --to',
      weekly([5, 9, 4]),
      { to: '2020-01-01' },
      /no counts up to 2020-01-01.*later date to --to/s,
    ],
    ['a late --from', weekly([5, 9, 4]), { from: '2022-01-01' }, /no data between/],
    ['a bad --to', weekly([5, 9, 4]), { to: 'May' }, /--to May is not a date/],
  ])('refuse %s', async ([, content, options, message]) => {
    expect(await refusalOf(() => forecastOf(content, options))).toMatch(message);
  });
});
