/** Builds the strata of a counted population, once it is known that they fit in memory. */
import { isStochastic } from '../../compile/kernel.ts';
import { stagesOf } from '../../model/flows.ts';
import type { Model } from '../../model/model.ts';
import { strataOf, type StrataSpec } from '../../population/strata/build.ts';
import type { StrataContext } from '../../population/strata/strata.ts';
import type { Population, SimulatorContext, Simulator } from './simulator.ts';
import { countSimulator } from './count-simulator.ts';

/** How many copies of the state each engine holds. */
const STATE_COPIES = { ode: 10, euler: 2, binomial: 2, exact: 9 };

export function countPopulation(spec: StrataSpec, context: SimulatorContext): Population {
  const { definition, settings, workspace, parameters } = context;
  const wholePeople = isStochastic(settings.engine);
  const bytesFor = (strata: number, slots: number): number =>
    strata * (8 * slots * STATE_COPIES[settings.engine] + 100);
  const afford = (bytes: number): void =>
    workspace.afford(bytes, ['population'], 'Use fewer cells, or another engine.');
  const strataContext: StrataContext = {
    ...context,
    wholePeople,
    afford: (strata, extra) => afford(bytesFor(strata, definition.model.compartments.length) + extra),
  };
  const text = JSON.stringify(spec);
  const key = `${text} ${wholePeople} ${parameters.valuesMentionedIn(text).join()}`;
  const strata = workspace.latest('strata', key, () => strataOf(spec, strataContext));
  const simulatorFor = (uncalibrated: Model): Simulator => {
    const bytes =
      bytesFor(strata.sizes.length, stagesOf(uncalibrated).compartmentOf.length) +
      (strata.spread?.bytes ?? 0);
    afford(bytes);
    return { ...countSimulator(strata, uncalibrated, key, { ...strataContext, ...context }), key, bytes };
  };
  return { labels: strata.labels, layers: [], simulatorFor };
}
