import { expect, test } from 'vitest';
import { describeSeries, readDataset } from '../../../src/fit/index.ts';
import { run, type Scenario } from '../../../src/index.ts';
import { lineListCsv } from '../../../src/report/run/line-list.ts';
import { total } from '../../support/statistics.ts';
import { daysOf, ENGINES, modelOf, range } from './on-edges.ts';

const SCENARIO: Scenario = {
  model: modelOf('SEI', {
    infection: { from: 'S', to: 'E', by: 'I', rate: 0.15 },
    onset: { from: 'E', to: 'I', after: 2 },
    recovery: { from: 'I', to: 'S', rate: 0.3 },
  }),
  population: { type: 'network', size: 600, graph: { type: 'erdos_renyi', mean_degree: 6 } },
  initial: { E: 10 },
  interventions: { testing: { type: 'test', who: ['S', 'I'], rate: 0.3, specificity: 0.98, delay: 1 } },
  run: { days: 30, replicates: 2, start: '2030-01-01', record: ['line_list'] },
};

test.for(ENGINES)(
  'on %s, the line list has the infections and the results of each day of the first replicate',
  async (engine) => {
    const result = await run({ ...SCENARIO, run: { ...SCENARIO.run, engine } });
    const [header, ...rows] = [...lineListCsv(result.cases[0])].map((line) => line.trim().split(','));
    const byDay = (column: string) =>
      range(31).map(
        (day) =>
          rows.filter((row) => row[header.indexOf(column)] === `2030-01-${String(day + 1).padStart(2, '0')}`)
            .length,
      );
    const [first] = result.cases;
    expect(byDay('infection_date')).toEqual(daysOf(first, 'new_infections').with(0, 10));
    expect(byDay('report_date')).toEqual(daysOf(first, 'testing.positives'));
    const cases = first.specimen.lineList ?? [];
    expect(cases.filter(({ infection }) => infection === undefined).length).toBeGreaterThan(20);
    for (const { infection, onset, test: sampled, report } of cases) {
      if (infection !== undefined && infection <= 28) expect(onset).toBeCloseTo(infection + 2, 9);
      if (report !== undefined) expect(sampled).toBeCloseTo(report - 1, 9);
    }
  },
);

test('each dimension is a column, and the reader of cases counts the rows of one label', async () => {
  const dimensions = { age: { sizes: { young: 1, old: 3 } }, dose: { labels: ['none', 'one'] } };
  const { cases } = await run({
    ...SCENARIO,
    population: { ...SCENARIO.population, dimensions },
    initial: { E: { in: 'young', count: 10 } },
    metrics: { old: 'total(infection["old"])' },
  } as Scenario);
  const text = [...lineListCsv(cases[0])].join('');
  expect(text).toMatch(/^case_id,person,age,dose,infector,/);
  const dataset = await readDataset([{ name: 'line-list.csv', content: text }], {
    dateColumn: 'infection_date',
    where: { age: 'old' },
  });
  const counts = describeSeries(dataset).series.map(({ new_cases }) => new_cases ?? 0);
  expect(total(counts)).toBe(cases[0].values.old[0]);
});

test('a line list needs a calendar', async () => {
  await expect(run({ ...SCENARIO, run: { days: 1, record: ['line_list'] } })).rejects.toThrow(/run\.start/);
});
