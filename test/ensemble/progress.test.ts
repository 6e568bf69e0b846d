import { expect, onTestFinished, test, vi } from 'vitest';
import { run } from '../../src/index.ts';

test('the time left is a time, also for a population that starts empty', async () => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
  onTestFinished(() => clock.mockRestore());
  const left: unknown[] = [];
  await run(
    {
      model: { compartments: ['X'], transitions: { arrive: { to: 'X', rate: 10 } } },
      population: { type: 'mixed', size: 0 },
      run: { days: 5, engine: 'exact', replicates: 4 },
    },
    { onProgress: ({ secondsLeft }) => left.push(secondsLeft) },
  );
  expect([left.every(Number.isFinite), left.at(-1)]).toEqual([true, 0]);
  expect(left[0]).toBeGreaterThan(0);
});
