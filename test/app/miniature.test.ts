import { expect, test } from 'vitest';
import { shrunk } from '../../src/app/workers/jobs/miniature.ts';
import { run } from '../../src/index.ts';
import type { Definition } from '../../src/scenario/schema/scenario.ts';

test('a miniature gives doses in proportion, and its triggers fire on the same day', async () => {
  const full: Definition = {
    parameters: { N: 20_000 },
    model: {
      compartments: ['S', 'I', 'V'],
      transitions: { infection: { from: 'S', to: 'I', by: 'I', rate: 0 } },
    },
    population: { type: 'network', size: 'N', graph: { type: 'regular', degree: 2 } },
    initial: { I: 3 },
    interventions: {
      doses: { type: 'move', from: 'S', to: 'V', per_day: 25 },
      byCount: { type: 'scale', transition: 'infection', factor: 0.5, when: 'V >= N / 100' },
      byTotal: { type: 'scale', transition: 'infection', factor: 0.5, when: 'total(doses) >= 400' },
    },
    run: { days: 40, replicates: 1 },
    metrics: { seeded: 'final(I)', doses: 'final(V)', first: 'total(byCount)', second: 'total(byTotal)' },
  };
  const { cases } = await run(shrunk(full, 20_000, 200)!);
  // At full size there are 1,000 doses, of which the 200th is given on day 7 and the 400th on day 15.
  expect(Object.values(cases[0].metrics).map(({ mean }) => mean)).toEqual([1, 10, 40 - 7, 40 - 15]);
});
