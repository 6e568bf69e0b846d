import { expect, test } from 'vitest';
import { keyOf } from '../../../src/population/inputs.ts';
import { complaint, edgeTexts, type FileKeys, load, networkFor } from '../../support/graphs.ts';

const HOURS = { timed: 'replay', time_unit: 'hours' } as const;
const ROWS = ['3,a,b', '6,b,a', '6,a,b', '6,b,c', '12,a,b', '12,c,c', '30,c,b'];
const CONTACTS = `t,i,j\n${ROWS.join('\n')}\n`;

/** Each spell as its pair, then its start and end in hours. */
async function spellsIn(text: string, keys: FileKeys): Promise<string[]> {
  const { timetable, labels } = (await load(text, keys)).graph;
  const { sources, targets, starts, ends } = timetable!;
  const hours = (days: number) => Number((24 * days).toFixed(9));
  return [...starts].map(
    (start, i) => `${labels![sources[i]]}${labels![targets[i]]} ${hours(start)}-${hours(ends[i])}`,
  );
}

test('rows of a pair that follow on become one spell, in whatever order they come', async () => {
  const spells = ['ab 0-6', 'bc 3-6', 'ab 9-12', 'bc 27-30'];
  expect(await spellsIn(CONTACTS, HOURS)).toEqual(spells);
  expect(await spellsIn(`t,i,j\n${ROWS.toReversed().join('\n')}`, HOURS)).toEqual(spells);
});

test('rows that overlap at a longer resolution are not counted twice', async () => {
  expect(await spellsIn(CONTACTS, { ...HOURS, resolution: 7 })).toEqual(['ab 0-16', 'bc 3-10', 'bc 27-34']);
});

test('each direction has spells of its own in a directed graph', async () => {
  expect((await spellsIn(CONTACTS, { ...HOURS, directed: true })).slice(0, 3)).toEqual([
    'ab 0-6',
    'ba 3-6',
    'bc 3-6',
  ]);
});

test('decimal times follow on despite rounding', async () => {
  expect(await spellsIn('t,i,j\n0.1,a,b\n0.2,a,b\n0.3,a,b\n0.4,a,b\n', HOURS)).toEqual(['ab 0-0.4']);
});

test('dates are read with their zones, from any column', async () => {
  const text =
    'from,to,seen\na,b,2020/03/01 23:00\na,b,2020-03-02T01:00:00+01:00\nb,c,2020-03-02 04:00:00Z\n';
  expect(await spellsIn(text, { timed: 'replay', time: 'seen' })).toEqual(['ab 0-2', 'bc 5-6']);
});

test('the recording repeats after whole days, and the graph is its pairs as plain data', async () => {
  const { graph, description } = await load(CONTACTS, HOURS);
  expect([edgeTexts(graph), graph.timetable!.period]).toEqual([['a-b', 'b-c'], 2]);
  expect(structuredClone(graph)).toEqual(graph);
  expect(description).toContain('times in hours, each row lasting 3 hours, 4 spells replayed every 2 days');
  expect((await load(CONTACTS, { ...HOURS, repeat: 7 })).graph.timetable!.period).toBe(7);
  expect((await load(CONTACTS, { ...HOURS, repeat: false })).graph.timetable!.period).toBe(Infinity);
});

test("weights by duration are each pair's share of the period, and a replay branches the same", async () => {
  const [replay, duration] = await Promise.all(
    (['replay', 'duration'] as const).map(async (timed) => {
      const spec = { file: 'graph' };
      const loaded = await load(CONTACTS, { ...HOURS, timed });
      return { ...loaded, network: networkFor(undefined, spec, new Map([[keyOf('graph', spec), loaded]])) };
    }),
  );
  expect(edgeTexts(duration.graph)).toEqual([`a-b ${9 / 48}`, `b-c ${6 / 48}`]);
  expect([replay.network.timed, duration.network.timed]).toEqual([true, false]);
  expect(replay.network.branching()).toEqual(duration.network.branching());
});

test('times are seconds by default, with a warning if that makes the recording implausible', async () => {
  const sensors = await load('t i j\n20 a b\n40 a b\n', { timed: 'duration' });
  expect([edgeTexts(sensors.graph), sensors.warnings]).toEqual([[`a-b ${40 / 86_400}`], []]);
  expect((await load(CONTACTS, { timed: 'replay' })).warnings).toEqual([
    expect.stringContaining('under an hour'),
  ]);
});

test.each<[string, FileKeys, string]>([
  ['a b\nb c\n', HOURS, '1: there is no column of times'],
  [`${CONTACTS}soon,a,b\n`, HOURS, '9: the time "soon" is not a number'],
  ['t,i,j\n01/02/2020,a,b\n', HOURS, '2: the time "01/02/2020" cannot be read'],
  ['t,i,j\n5,a,b\n5,b,c\n', HOURS, 'timed: all rows have one time'],
  ['t,i,j\n0,a,b\n1600000000,b,c\n', HOURS, 'timed: in hours, the recording lasts'],
  [
    CONTACTS,
    { ...HOURS, repeat: 1 },
    'repeat: the value is 1. It must be a whole number of days, at least the 2',
  ],
  [CONTACTS, { ...HOURS, resolution: 0 }, 'resolution: the value is 0'],
  [CONTACTS, { ...HOURS, weight: 3 }, 'weight: timed contacts take their weight from time together'],
  [CONTACTS, { timed: 'duration', repeat: false }, 'repeat: weights by duration hold throughout'],
  [CONTACTS, { time_unit: 'hours' }, 'time_unit: times are not used'],
])('faulty times and settings are refused with their place (%#)', async (text, keys, message) => {
  expect(await complaint(text, keys)).toContain(message);
});
