import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { suggestionsAt } from '../../src/app/editing/completion.ts';
import { flowOf, scalarOf, withValue } from '../../src/app/editing/edit.ts';
import { outlineOf } from '../../src/app/editing/outline.ts';
import { nearestStop, plainNumber, stopsFor } from '../../src/app/editing/stops.ts';
import { INTERVENTIONS, KINDS, populationEdits, POPULATIONS } from '../../src/app/editing/templates.ts';
import { check } from '../../src/index.ts';
import { isMap, replaced, valueAt } from '../../src/scenario/tree.ts';
import { ROOT } from '../support/cli.ts';

const example = (name: string): string => readFileSync(join(ROOT, 'examples', name), 'utf8');
const EXAMPLES = readdirSync(join(ROOT, 'examples'))
  .filter((name) => name.endsWith('.yaml'))
  .map(example);
const AWKWARD = `# top\nparameters:\n  a:   # empty\n  b: >\n    folded\n  c:\n  - 1 # one\n  - 2\n\n  # last\nrun: {\n  days: 1, # why\n  seed: 2 # because\n}\ninitial:\n  I:\n    in: x # where`;
const commentsOf = (text: string): string[] => (text.match(/#[^\r\n]*/g) ?? []).toSorted();

function pathsIn(value: unknown, path: string[] = []): string[][] {
  if (!isMap(value)) return [];
  return [
    [...path, 'novel'],
    [...path, 'novel', 'deep'],
    ...Object.entries(value).flatMap(([key, item]) => [[...path, key], ...pathsIn(item, [...path, key])]),
  ];
}

const spots = fc
  .oneof(
    fc.constantFrom(...EXAMPLES),
    fc.constantFrom(AWKWARD, AWKWARD.replaceAll('\n', '\r\n'), '{"run": {"days": 5}, "model": "sir"}'),
  )
  .chain((text) => fc.tuple(fc.constant(text), fc.constantFrom(...pathsIn(parse(text)))));

test('setting any value changes that value alone, and keeps every comment', () => {
  const values = fc.constantFrom<unknown>(0.25, 'max(a, b)', { type: 'mixed', sizes: ['01', 2] });
  fc.assert(
    fc.property(spots, values, ([text, path], value) => {
      const edited = withValue(text, path, flowOf(value));
      expect(parse(edited)).toEqual(replaced(parse(text), path, value));
      expect(commentsOf(edited)).toEqual(commentsOf(text));
    }),
    { seed: 1, numRuns: 120 },
  );
});

test('removing any key removes it alone, or its section if that is left empty, and keeps every comment', () => {
  fc.assert(
    fc.property(spots, ([text, path]) => {
      fc.pre(!path.includes('novel'));
      const edited = withValue(text, path, undefined);
      const expected = replaced(parse(text), path, null);
      const isEmptied = path.length === 2 && Object.keys(valueAt(expected, [path[0]]) as object).length === 0;
      expect(parse(edited)).toEqual(isEmptied ? replaced(expected, [path[0]], null) : expected);
      expect(commentsOf(edited)).toEqual(commentsOf(text));
    }),
    { seed: 1, numRuns: 120 },
  );
});

test('a slider changes nothing in the text but its number', () => {
  const text = example('network-distancing.yaml');
  expect(withValue(text, ['parameters', 'p_death'], '0.2')).toBe(
    text.replace('p_death: 0.07', 'p_death: 0.2'),
  );
});

test('whatever is typed into a box stays one value', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom(...'a1 -:#,{}[]"\'*&!|>%@\\\né'), minLength: 1 }),
      (typed) => {
        const read = parse(`{a: ${scalarOf(typed)}, b: 1}`, { schema: 'failsafe' });
        expect(read).toEqual({ a: typed, b: '1' });
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});

test('every population, graph and intervention that the controls offer gives a valid scenario', async () => {
  // The shares of the groups and places do not divide it evenly.
  const SIZE = 503;
  const apply = (text: string, type: string): string =>
    populationEdits(outlineOf(text)!, POPULATIONS[type].of(SIZE)).reduce(
      (all, [path, yaml]) => withValue(all, path, yaml),
      text,
    );
  const types = Object.keys(POPULATIONS);
  const start = example('flatten-the-curve.yaml');
  const texts = types.map((type, i) => apply(apply(start, types.at(i - 1)!), type));
  // The first cases start in one place, however the last population had them.
  expect(parse(apply(apply(start, 'grid'), 'patches')).initial).toEqual({ I: { in: 'city', count: 20 } });
  expect(parse(apply(apply(start, 'patches'), 'grid')).initial).toEqual({ I: { cells: 3, count: 20 } });
  for (const [part, kinds] of Object.entries(KINDS)) {
    const base = apply(start, part === 'graph' ? 'network' : 'grid');
    texts.push(
      ...Object.values(kinds).map(([, settings]) => withValue(base, ['population', part], flowOf(settings))),
    );
  }
  texts.push(
    Object.values(INTERVENTIONS).reduce(
      (text, { name, of }) => withValue(text, ['interventions', name], flowOf(of(outlineOf(text)!))),
      apply(start, 'network'),
    ),
  );
  for (const text of texts) {
    const [{ r0, population }] = (await check(text, { cases: ['distancing'] })).cases;
    expect(r0).toBeCloseTo(2.5, 3);
    expect(population.size).toBeCloseTo(SIZE, 6);
  }
});

test.for([
  ['r0', 2.5, 10],
  ['p_death', 0.07, 1],
  ['size', 50_000, 1e6],
  ['start', 45, 250],
  ['contacts', 10, 50],
  ['slope', -3, 10],
] as const)('the slider of %s can rest on %d, and reaches %d', ([name, value, top]) => {
  const stops = stopsFor(name, value, 250);
  expect([stops[nearestStop(stops, value)], stops.at(-1)]).toEqual([value, top]);
});

test('fractions and percentages are numbers, and formulas and dates are not', () => {
  expect(['1/4', '10%', 'r0 * gamma', '2027-01-25', '1/0'].map(plainNumber)).toEqual([
    0.25,
    10,
    undefined,
    undefined,
    undefined,
  ]);
});

test.for([
  ['pop|', 'population', 'model'],
  ['run:\n  days: 5\n  eng|', 'engine', 'days'],
  ['run: {days: 5, engine: e|}', 'exact', 'days'],
  ['population: {type: grid, r|}', 'rows', 'graph'],
  ['population: {type: network, graph: {type: |}}', 'watts_strogatz', 'mixed'],
  ['interventions:\n  a: {type: move, from: |}', 'R', 'gamma'],
  ['interventions:\n  a: {type: scale, factor: 2 * ga|}', 'gamma', 'peak'],
  ['metrics:\n  a: pe|', 'peak_day', 'engine'],
  ['initial: {|}', 'I', 'gamma'],
])('completion at %j offers %s and not %s', ([typed, offered, withheld]) => {
  const text = `parameters: {r0: 2, gamma: 1}\nmodel: sir\n${typed}\n`;
  const to = text.indexOf('|');
  const labels = suggestionsAt(text.replace('|', ''), text.search(/\w*\|/), to).map(({ label }) => label);
  expect(labels).toContain(offered);
  expect(labels).not.toContain(withheld);
});

test('a scenario with a list of labels as a key can be edited, at that key too', () => {
  const text = 'parameters:\n  beta: 1\n  risk: {per_group: {[old, north]: 2}}\n';
  expect(withValue(text, ['parameters', 'beta'], '3')).toBe(text.replace('1', '3'));
  expect(withValue(text, ['parameters', 'risk', 'per_group', 'old, north'], '4')).toBe(
    text.replace('2', '4'),
  );
});
