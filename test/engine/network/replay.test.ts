import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { run } from '../../../src/index.ts';
import { dataFile } from '../../support/data.ts';
import { expectMean, total } from '../../support/statistics.ts';
import { copiesOf, ENGINES, type Interventions, modelOf, onEdges, sir, SURELY } from './on-edges.ts';

const HOURLY = { timed: 'replay', time_unit: 'hours', resolution: 6 } as const;
const COPIES = 1000;

describe.for(ENGINES)('replaying contacts on the %s engine', (engine) => {
  const step = engine === 'binomial' ? 0.25 : undefined;

  test('infection passes only forward in time, unless the recording repeats', async () => {
    const reached = async (first: string, repeat: boolean | number) => {
      const { samples } = await onEdges(
        'a,b,0 b,c,12 c,d,30',
        {
          model: sir(SURELY, { rate: 0 }),
          initial: { I: { nodes: [first] } },
          run: { engine, step, days: 7, replicates: 1 },
        },
        { ...HOURLY, repeat },
      );
      return [...samples[0].I];
    };
    expect(await reached('a', false)).toEqual([1, 3, 4, 4, 4, 4, 4, 4]);
    expect(await reached('d', false)).toEqual([1, 1, 2, 2, 2, 2, 2, 2]);
    expect(await reached('d', true)).toEqual([1, 1, 2, 3, 3, 4, 4, 4]);
    expect(await reached('d', 3)).toEqual([1, 1, 2, 2, 3, 3, 3, 4]);
  });

  // The two are together from hour 0 to 12 and from 30 to 36. `exposure` is the hazard added up over that time.
  test.for<{
    name: string;
    exposure: number;
    rate?: string;
    after?: number;
    repeat?: boolean;
    directed?: boolean;
    interventions?: Interventions;
  }>([
    { name: 'once', exposure: 0.75, repeat: false },
    { name: 'repeated', exposure: 2 },
    { name: 'along directed edges', exposure: 2, directed: true },
    { name: 'until recovery in mid-contact', exposure: 1, after: 2.25 },
    { name: 'at a rate that changes', exposure: 1.25, rate: 't < 2 ? 1 : 0.4' },
    {
      name: 'with a break',
      exposure: 1.25,
      interventions: { x: { type: 'scale', transition: 'infection', factor: 0, start: 1, end: 3 } },
    },
  ])(
    'the chance of infection follows the time together: $name',
    async ({ exposure, rate = 1, after = 99, interventions, repeat, directed }) => {
      const { edges, each } = copiesOf('a,b,0 a,b,6 a,b,30', COPIES);
      const { values } = await onEdges(
        edges,
        {
          model: sir({ rate }, { after }),
          initial: { I: each('a') },
          interventions,
          metrics: { spared: 'final(S)' },
          run: { engine, step, days: 5, replicates: 30 },
        },
        { ...HOURLY, repeat, directed },
      );
      const chance = Math.exp(-exposure);
      expectMean(values.spared, COPIES * chance, COPIES * chance * (1 - chance));
    },
  );

  test.for([false, true])(
    'someone who becomes susceptible meets only later contacts (directed: %s)',
    async (directed) => {
      const { edges, each } = copiesOf('a,b,0 a,b,6 a,b,30', COPIES);
      const { values } = await onEdges(
        edges,
        {
          model: modelOf('RSI', {
            infection: { from: 'S', to: 'I', by: 'I', rate: 2 },
            waning: { from: 'R', to: 'S', after: 0.25 },
          }),
          initial: { I: each('a') },
          metrics: { spared: 'final(S)' },
          run: { engine, step, days: 2, replicates: 30 },
        },
        { ...HOURLY, directed },
      );
      expectMean(values.spared, COPIES * Math.exp(-1));
    },
  );

  test('recovery and isolation race against a later contact', async () => {
    const { edges, each } = copiesOf('a,b,0 b,c,24', COPIES);
    const { values } = await onEdges(
      edges,
      {
        model: sir({ rate: 60 }, { rate: 0.5 }),
        initial: { I: each('b') },
        interventions: { isolation: { type: 'isolate', who: 'I', rate: 0.3, start: 0.25 } },
        metrics: { spared: 'final(S)' },
        run: { engine, step, days: 2, replicates: 30 },
      },
      { ...HOURLY, repeat: false },
    );
    // In continuous time they also race against infection during a contact; in a step, infection comes first.
    const [first, second] = engine === 'exact' ? [60 / 60.5, 60 / 60.8] : [1, 1];
    expectMean(values.spared, COPIES * (2 - first - second * Math.exp(-0.5 - 0.75 * 0.3)));
  });

  test('in a hospital ward, each contact of one case is infected according to their time together', async (context) => {
    const bytes = readFileSync(dataFile(context, 'networks/sociopatterns-hospital-contacts.dat.gz'));
    const rows = gunzipSync(bytes)
      .toString()
      .trim()
      .split('\n')
      .map((line) => line.split('\t'));
    const seconds = new Map<string, number>();
    for (const [time, a, b] of rows) {
      const other = a === '1157' ? b : b === '1157' ? a : undefined;
      if (other && +time - +rows[0][0] < 2 * 86_400) seconds.set(other, (seconds.get(other) ?? 0) + 20);
    }
    const chances = [...seconds.values()].map((together) => 1 - Math.exp((-100 * together) / 86_400));
    const { cases } = await run(
      {
        model: modelOf('SEIR', {
          infection: { from: 'S', to: 'E', by: 'I', rate: 100 },
          recovery: { from: 'I', to: 'R', after: 2 },
        }),
        population: { type: 'network', graph: { file: 'ward', timed: 'replay' } },
        initial: { I: { nodes: ['1157'] } },
        metrics: { infected: 'final(E)' },
        run: { engine, days: 3, replicates: 2000 },
      },
      { files: { ward: bytes } },
    );
    expectMean(
      cases[0].values.infected,
      total(chances),
      total(chances.map((chance) => chance * (1 - chance))),
    );
  });
});
