import { expect, test } from 'vitest';
import { run } from '../../../src/index.ts';
import { modelOf } from '../../engine/network/on-edges.ts';
import { SMALL } from '../../support/scenarios.ts';
import { moments } from '../../support/statistics.ts';

const { cases } = await run({
  ...SMALL,
  parameters: { beta: 0.1 },
  model: modelOf('SIRD', {
    infection: { from: 'S', to: 'I', by: 'I', rate: 'beta' },
    outcome: { from: 'I', to: { R: 0.8, D: 0.2 }, rate: 0.2 },
  }),
  run: { days: 60, replicates: 101 },
  sweep: { beta: [0.1, 0.2] },
  variants: {
    baseline: {},
    same: {},
    masks: { interventions: { masks: { type: 'scale', transition: 'infection', factor: 0.3, start: 8 } } },
  },
});
const caseOf = (variant: string, beta: number) =>
  cases.find(({ description, parameters }) => description.variant === variant && parameters.beta === beta)!;

test.for([0.1, 0.2])(
  'a variant is set against the baseline at the same beta, %d, replicate by replicate',
  (beta) => {
    const [baseline, masks] = [caseOf('baseline', beta), caseOf('masks', beta)];
    const { differences } = masks;
    expect(baseline.differences).toBeUndefined();
    expect(differences?.baseline).toBe(baseline.name);
    for (const [summary, metric, sign] of [
      [differences!.infections_averted, 'infections', -1],
      [differences!.deaths_averted!, 'deaths', -1],
      [differences!.peak_change, 'peak_infected', 1],
      [differences!.metrics.peak_day, 'peak_day', 1],
    ] as const) {
      const { mean, variance } = moments(
        masks.values[metric].map((value, i) => sign * (value - baseline.values[metric][i])),
      );
      expect(summary.mean).toBeCloseTo(mean, 9);
      // Student's 97.5% point for 100 degrees of freedom.
      expect(summary.ci95![1] - mean).toBeCloseTo(1.98397 * Math.sqrt(variance / 101), 3);
    }
    expect(differences!.infections_averted.ci95![0]).toBeGreaterThan(0);
  },
);

test('a variant that changes nothing differs by exactly 0', () => {
  expect(caseOf('same', 0.1).differences?.infections_averted).toMatchObject({ mean: 0, sd: 0 });
});

test('pairs vary less than separate runs would', () => {
  const [baseline, masks] = [caseOf('baseline', 0.1), caseOf('masks', 0.1)];
  const apart = Math.hypot(baseline.metrics.peak_infected.sd!, masks.metrics.peak_infected.sd!);
  expect(masks.differences!.peak_change.sd).toBeLessThan(0.8 * apart);
});
