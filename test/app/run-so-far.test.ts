import { expect, test } from 'vitest';
import { RunSoFar } from '../../src/app/workers/run-so-far.ts';
import { type Delivery, onThisThread, runReplicates } from '../../src/ensemble/ensemble.ts';
import { memoryHost } from '../../src/ensemble/planning/host.ts';
import { planScenario } from '../../src/ensemble/planning/plan.ts';
import { planRequest } from '../../src/ensemble/planning/request.ts';
import type { Span } from '../../src/ensemble/spans.ts';
import { run } from '../../src/index.ts';

const SCENARIO = `parameters: {r0: 2, gamma: 1/2}
model: sir
population: {type: groups, sizes: {a: 40, b: 60}, contacts: [[2, 1], [0.667, 2]]}
initial: {I: 3}
run: {engine: exact, days: 20, replicates: 700}
variants: {a: {}, b: {r0: 1.5}}`;

// The second is past the point at which daily values go into histograms.
test.for([30, 600])(
  'a run that stops at %i replicates equals a shorter one, and continued the whole',
  async (count) => {
    const plan = await planScenario(planRequest(SCENARIO, {}), memoryHost());
    const soFar = new RunSoFar(plan);
    // Batches are copied, as they are between workers.
    const go = (spans: Span[][]): Promise<void> =>
      runReplicates(
        plan,
        onThisThread(plan),
        spans,
        (each: Delivery) => soFar.add(structuredClone(each)),
        {},
      );
    expect(soFar.result()).toBeUndefined();
    // Replicates beyond a gap wait for their turn.
    await go([
      [
        [0, count],
        [650, 660],
      ],
      [[0, count]],
    ]);
    const partial = soFar.result()!;
    expect(partial.cases).toEqual((await run(SCENARIO, { replicates: count })).cases);
    expect(partial.warnings[0].cause).toContain(
      `cancelled after ${(2 * count).toLocaleString('en')} of 1,400`,
    );
    await go(soFar.missing());
    const whole = await run(SCENARIO);
    expect({ ...soFar.result(), provenance: null }).toEqual({ ...whole, provenance: null });
  },
);
