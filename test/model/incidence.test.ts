import { describe, expect, test } from 'vitest';
import { run } from '../../src/index.ts';
import { failure, runOne, SIR } from '../engine/counts/support.ts';
import { SMALL } from '../support/scenarios.ts';

const DAYS = 25;
const REPLICATES = 8;
const drawnDaily = { beta: { distribution: 'gamma', mean: 0.5, sd: 0.1, every: 'day' }, gamma: 0.25 };

describe.for([
  ['ode', SIR, { engine: 'ode' }],
  ['euler', SIR, { engine: 'euler', step: 0.3 }],
  ['euler with daily draws', { ...SIR, parameters: drawnDaily }, { engine: 'euler' }],
  ['exact', SIR, { engine: 'exact' }],
  ['binomial', SIR, { engine: 'binomial' }],
  ['an exact network', SMALL, { engine: 'exact' }],
  ['a binomial network', SMALL, { engine: 'binomial', step: 0.5 }],
] as const)('new_infections on %s', ([, scenario, settings]) => {
  const base = { ...scenario, run: { ...settings, days: DAYS, replicates: REPLICATES } };
  /** Nobody returns to S, so its fall gives the infections of each day. */
  const fallsOf = (S: Float64Array) => [...S].map((count, day) => (day > 0 ? S[day - 1] - count : 0));

  test('is the fall in S over the last whole day, in every reducer', async () => {
    const { samples, values } = await runOne({
      ...base,
      metrics: {
        peak: 'peak(new_infections)',
        day: 'peak_day(new_infections)',
        first: 'first_day(new_infections > 4.5 && t >= 6)',
        between: 'at(new_infections, 7.5)',
        last: 'final(new_infections)',
      },
    });
    expect(samples).toHaveLength(REPLICATES);
    samples.forEach(({ S }, i) => {
      const falls = fallsOf(S);
      expect(values.peak[i]).toBeCloseTo(Math.max(...falls), 7);
      expect(values.day[i]).toBe(falls.indexOf(Math.max(...falls)));
      const first = falls.findIndex((fall, day) => fall > 4.5 && day >= 6);
      expect(values.first[i]).toBe(first < 0 ? NaN : first);
      expect(values.between[i]).toBeCloseTo(falls[7], 7);
      expect(values.last[i]).toBeCloseTo(falls[DAYS], 7);
    });
  });

  test('sets off a trigger at the end of the day, and leaves history before that alone', async () => {
    const stop = { type: 'scale', transition: 'infection', factor: 0, when: 'new_infections > 6.5' };
    const { cases } = await run({ ...base, variants: { free: {}, stopped: { interventions: { stop } } } });
    const days = cases[0].samples.map(({ S }, i) => {
      const day = fallsOf(S).findIndex((fall) => fall > 6.5);
      S.forEach((_, d) => expect(cases[1].samples[i].S[d]).toBeCloseTo(S[day < 0 ? d : Math.min(d, day)], 7));
      return day;
    });
    expect(Math.max(...days)).toBeGreaterThan(0);
  });
});

test('a rate cannot follow new_infections, and a parameter of that name shadows it', async () => {
  const set = { 'model.transitions.recovery.rate': 'gamma / (1 + new_infections)' };
  expect(await failure(SIR, { set })).toContain('belongs in triggers and metrics');
  const parameters = { ...SIR.parameters, new_infections: 1 };
  expect((await runOne({ ...SIR, parameters }, { set })).r0).toBe(4);
});
