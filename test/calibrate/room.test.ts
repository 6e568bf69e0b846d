import { expect, test } from 'vitest';
import { questionOf } from '../../src/calibrate/question.ts';
import { memoryHost } from '../../src/ensemble/planning/host.ts';
import { planScenario } from '../../src/ensemble/planning/plan.ts';
import { planRequest } from '../../src/ensemble/planning/request.ts';
import { simulateReplicate } from '../../src/ensemble/simulation/simulation.ts';
import { SCHOOL, SCHOOL_FILES } from '../support/calibration.ts';

async function questionFor(engine: string, size: string | number) {
  const scenario = {
    ...SCHOOL,
    parameters: { people: { distribution: 'lognormal', mean: 400, sd: 100 }, spread: 0.1 },
    model: {
      compartments: ['S', 'I', 'R', 'absent'],
      dead: ['absent'],
      transitions: {
        infection: { from: 'S', to: 'I', by: 'I', r0: 3 },
        recovery: { from: 'I', to: { R: 0.9, absent: 0.1 }, rate: 0.5 },
        birth: { to: 'S', rate: '0.01 * N' },
      },
    },
    population: { type: 'mixed', size },
    initial: { I: 'N / 50', R: '10%' },
    run: { days: 14, engine },
  };
  return questionOf(
    await planScenario(planRequest(scenario as never, {}), memoryHost(SCHOOL_FILES.files)),
    {},
  );
}

test.for(['ode', 'binomial', 'exact'])(
  'on %s, an unknown size is compiled once, and runs as the same size does when it is written out',
  async (engine) => {
    const { target, method } = await questionFor(engine, '2 * people');
    expect(method).toBe(engine === 'ode' ? 'nuts' : 'particle');
    expect(target.at([100])).toBe(target.at([611.3]));
    const written = (await questionFor(engine, '1222.6 + 0 * people')).target.nominal;
    const counts = simulateReplicate(target.at([611.3]), 1).daily.slice(0, 4 * 15);
    const wanted = simulateReplicate(written, 1).daily;
    counts.forEach((count, i) => expect(count).toBeCloseTo(wanted[i], 1));
  },
);
