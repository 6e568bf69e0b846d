import { check, InputError, type Options, type Scenario } from '../../src/index.ts';

/** A small outbreak to vary from. */
export const SMALL: Scenario = {
  parameters: { beta: 0.1, gamma: 0.2 },
  model: 'sir',
  population: { type: 'network', size: 200, graph: { type: 'erdos_renyi', mean_degree: 6 } },
  initial: { I: 5 },
  run: { days: 30, replicates: 20 },
};

/** The same as text, for tests of lines and columns. */
export const SMALL_TEXT = `parameters:
  beta: 0.1
  gamma: 0.2
model:
  compartments: [S, I, R]
  transitions:
    infection: {from: S, to: I, by: I, rate: beta}
    recovery: {from: I, to: R, rate: gamma}
population:
  type: network
  size: 200
  graph: {type: erdos_renyi, mean_degree: 6}
initial: {I: 5}
run: {days: 30, replicates: 20}
`;

/** Why a scenario is refused. Throws if it is not. */
export async function refusal(scenario: Scenario | string, options?: Options): Promise<InputError> {
  try {
    await check(scenario, options);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('The scenario was accepted.');
}
