import { expect, test } from 'vitest';
import { examinePlan } from '../../src/ensemble/graph/sources.ts';
import { memoryHost } from '../../src/ensemble/planning/host.ts';
import { planRequest } from '../../src/ensemble/planning/request.ts';
import { planScenario } from '../../src/ensemble/planning/plan.ts';
import { SMALL } from '../support/scenarios.ts';

test('a well-mixed case beside networks is passed over, and one by itself is refused', async () => {
  const variants = { mixed: { population: { type: 'mixed', size: 100 } }, network: {} };
  const namesIn = async (cases: string[]) => {
    const plan = await planScenario(
      planRequest({ ...SMALL, variants }, { cases }, 'test.yaml'),
      memoryHost(),
    );
    return examinePlan(plan).map(({ summary }) => summary.name);
  };
  expect(await namesIn([])).toEqual(['network']);
  await expect(namesIn(['mixed'])).rejects.toThrow('this population has no graph');
});
