import { expect, test } from 'vitest';
import { shown } from './support.ts';

const table = (name: string, year = 2024): string =>
  [`date,${name}`, ...[5, 9, 4, 8, 3, 7].map((count, i) => `${year}-03-0${i + 1},${count}`)].join('\n');
const warningsOn = async (content: string): Promise<string> =>
  JSON.stringify((await shown(content)).warnings);

test.each([
  'new cases (thousands)',
  "new cases ('000)",
  'new_cases_x1000',
  'new cases in millions',
  'new cases (1000s)',
])('"%s" gets a warning about its unit', async (name) =>
  expect(await warningsOn(table(name))).toContain('thousands or millions'),
);

test('years of the Buddhist era get a warning, and a plain table or a rate gets neither', async () => {
  expect(await warningsOn(table('new_cases', 2567))).toContain('subtract 543');
  for (const name of ['new_cases', 'new_cases_per_million', 'new cases per 100 000'])
    expect(await warningsOn(table(name))).not.toMatch(/thousands|543/);
});
