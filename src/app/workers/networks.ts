/**
 * The network engines, fetched when a scenario first needs them. They are a fifth of what a worker would load. The app's
 * build gives this file to `ensemble/simulation/simulation.ts` in place of `network-simulator.ts`.
 */
import type * as Networks from '../../ensemble/simulation/network-simulator.ts';

let loaded: typeof Networks | undefined;

/** Without the word in its text, only an escape could spell it. */
export function mayHaveNetwork(scenario: string): boolean {
  return /network|\\/.test(scenario);
}

export async function loadNetworks(): Promise<void> {
  loaded ??= await import('../../ensemble/simulation/network-simulator.ts');
}

/** @public */
export const networkPopulation: typeof Networks.networkPopulation = (spec, context) => {
  if (!loaded) throw new Error('The network engines have not been loaded.');
  return loaded.networkPopulation(spec, context);
};
