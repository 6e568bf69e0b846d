import { expect, test } from 'vitest';
import { epiloomHere, temporaryFolder } from '../support/cli.ts';

test('check says what sets each case apart, and warns of replicates that cannot differ', async () => {
  const scenario = `
parameters: {r0: 2, gamma: 0.2}
model: sir
population: {type: mixed, size: 1000}
initial: {I: 1}
run: {days: 10}
variants: {few: {}, many: {initial.I: 50}}`;
  const folder = temporaryFolder({ 'a.yaml': scenario });
  const { stdout, stderr } = await epiloomHere(['check', 'a.yaml', '--replicates', '20'], folder);
  expect(stdout).toContain('few\n  Initial I  1\n\nmany\n  Initial I  50\n');
  expect(stderr).toMatch(/^warning: --replicates 20: .*nothing is random/);
});

test('check shows a change by a variant that its other lines pass over', async () => {
  const scenario = `
parameters: {r0: 2, gamma: 0.2}
model: sir
population: {type: patches, sizes: {a: 100, b: 100}, travel: [[a, b, 10]]}
initial: {I: 1}
run: {days: 10}
variants: {usual: {}, ban: {population.time_away: 0}}`;
  const { stdout, stderr } = await epiloomHere(['check', 'a.yaml'], temporaryFolder({ 'a.yaml': scenario }));
  expect(stdout, stderr).toMatch(/^ban\n {2}population.time_away +0$/m);
});
