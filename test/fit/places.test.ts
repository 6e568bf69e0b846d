import { expect, test } from 'vitest';
import { forecast, forecastPlaces, readDataset, type ReadOptions } from '../../src/fit/index.ts';
import { hubOf, saturday } from './hub.ts';
import { autoregression, csvOf, negativeBinomial, refusalOf, stream } from './series.ts';

const read = (content: string, options?: ReadOptions) =>
  readDataset([{ name: 'cases.csv', content }], options);

/** Small, noisy places that follow one course. */
function sharedCourse(places: readonly string[], weeks: number): string {
  const random = stream(1);
  let level = 0;
  const course = autoregression(random, 200, 0.8).map((growth) => (level = 0.9 * level + 0.2 * growth));
  const rows = course
    .slice(0, weeks)
    .flatMap((each, week) =>
      places.map(
        (place) => `${saturday(week)},${place},${negativeBinomial(random, 20 * Math.exp(each), 20)}`,
      ),
    );
  return ['date,state,new_cases', ...rows].join('\n');
}

const TOWNS = Array.from({ length: 12 }, (_, i) => `Town ${i}`);

test('places that share a course are forecast better together than apart', async () => {
  const dataset = await read(sharedCourse(TOWNS, 150));
  const { overall } = forecastPlaces(dataset).track_record;
  const apart = TOWNS.map((place) => forecast(dataset, { place }).track_record.overall.score!);
  expect(overall.score).toBeLessThan((0.97 * apart.reduce((a, b) => a + b)) / apart.length);
  expect(overall.coverage_95).toBeGreaterThan(0.9);
});

test('a replayed forecast of several places is the one that their rows up to its date give', async () => {
  // One place misses a week, which is interpolated from the next.
  const text = sharedCourse(TOWNS.slice(0, 4), 60).replace(new RegExp(`(${saturday(40)},Town 0,)\\d+`), '$1');
  const dataset = await read(text);
  const { replayed } = forecastPlaces(dataset).places[1];
  for (const to of [20, 40, 41].map(saturday))
    expect(replayed.filter(({ reference_date }) => reference_date === to)).toMatchObject(
      forecastPlaces(dataset, { to }).places[1].forecasts,
    );
});

test('proportions and percentages stay within their bounds, and a rate has none', async () => {
  const shares = [0.01, 0.02, 0.05, 0.09, 0.2, 0.38, 0.6, 0.82];
  const highest = async (columns: Record<string, number[]>, maximum?: number) => {
    const made = forecast(await read(csvOf(columns, 7)), { maximum });
    const top = Math.max(...made.forecasts.flatMap(({ quantiles }) => quantiles));
    return [
      made.maximum,
      top <= (made.maximum ?? 1),
      made.warnings.some(({ cause }) => cause.includes('as a proportion')),
    ];
  };
  expect(await highest({ proportion: shares })).toEqual([1, true, false]);
  expect(await highest({ value: shares })).toEqual([1, true, true]);
  expect(await highest({ 'percent positive': shares.map((share) => 100.5 * share) })).toEqual([
    100,
    true,
    false,
  ]);
  expect(await highest({ rate: shares })).toEqual([null, false, false]);
  expect(await highest({ new: shares.map((share) => Math.round(50 * share)) }, 50)).toEqual([
    50,
    true,
    false,
  ]);
  expect(await refusalOf(() => highest({ rate: shares }, 0.5))).toContain('above its maximum of 0.5');
});

test("a hub's file has its columns, round, horizons, codes and levels, and the nation as the sum of its parts", async () => {
  const dataset = await read(sharedCourse(['California', 'Ohio'], 20));
  const { hub, places } = forecastPlaces(dataset, { hub: hubOf() });
  expect(hub!.columns.join()).toBe(
    'origin_date,target,horizon,location,age_group,target_end_date,output_type,output_type_id,value',
  );
  expect(hub!.rows).toHaveLength(3 * 4 * 3);
  expect(hub!.rows[1]).toEqual([
    saturday(20),
    'admissions',
    '0',
    '06',
    'all',
    saturday(20),
    'quantile',
    '0.5',
    places[0].forecasts[0].median,
  ]);
  expect(hub!.rows.at(-1)!.slice(2, 6)).toEqual(['3', 'US', 'all', saturday(23)]);
  const [california, ohio, nation] = places.map(({ weeks }) => weeks[5].observed!);
  expect(nation).toBe(california + ohio);
  // A hub that takes forecasts after its reference date counts from the last week of data.
  expect(forecastPlaces(dataset, { hub: hubOf({}, 2) }).hub!.rows[0].slice(0, 3)).toEqual([
    saturday(19),
    'admissions',
    '1',
  ]);
  const late = forecastPlaces(dataset, { hub: hubOf(), referenceDate: saturday(21) });
  expect([late.hub!.rows[0][2], late.warnings[0].cause]).toEqual([
    '-1',
    expect.stringContaining('leaves out horizon 3 for California'),
  ]);
});

test.for<[Parameters<typeof forecastPlaces>[1], string]>([
  [{ hub: 'rounds:' }, '--hub: this is not JSON'],
  [{ hub: '{"rounds":[{}]}' }, 'rounds[0].round_id_from_variable'],
  [{ hub: hubOf(), target: 'admission' }, 'Did you mean "admissions"?'],
  [{ hub: hubOf(), referenceDate: '2021-01-03' }, 'no round'],
  [{ hub: hubOf(), weekEnds: 'sunday' }, '--week-ends saturday'],
  [{ hub: hubOf({ horizon: { required: [0, 4] } }) }, 'requires horizon 4'],
  [{ hub: hubOf({ age_group: { optional: ['0-17', '18+'] } }) }, 'divides its tasks by "age_group"'],
  [{ referenceDate: saturday(20) }, 'Give --hub'],
])('what a hub cannot be given is refused: %#', async ([options, message]) => {
  const dataset = await read(sharedCourse(['California', 'Ohio'], 20));
  expect(await refusalOf(() => forecastPlaces(dataset, options))).toContain(message);
});
