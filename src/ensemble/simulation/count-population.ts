/** Builds the strata of a counted population, once it is known that they fit in memory. */
import type { Path } from '../../base/problem.ts';
import { isStochastic } from '../../compile/kernel.ts';
import { stagesOf } from '../../model/flows.ts';
import type { Model } from '../../model/model.ts';
import { entriesOf, settingsOf } from '../../population/strata/axes.ts';
import { strataOf, type StrataSpec } from '../../population/strata/build.ts';
import type { Strata, StrataContext } from '../../population/strata/strata.ts';
import type { Population, SimulatorContext, Simulator } from './simulator.ts';
import { countSimulator } from './count-simulator.ts';

/** How many copies of the state each engine holds. A crossed population adds its tables by label and its Jacobian. */
const STATE_COPIES = { ode: 10, euler: 2, binomial: 2, exact: 9 };
const TOO_LARGE = { path: ['population'], fix: 'Use fewer cells, or another engine.' };
const OF_THE_MODEL = ['ageing', 'cross_immunity'];

export function countPopulation(spec: StrataSpec, context: SimulatorContext): Population {
  const { definition, settings, workspace, parameters } = context;
  const wholePeople = isStochastic(settings.engine);
  const bytesFor = (strata: number, slots: number): number =>
    strata *
    (8 * slots * STATE_COPIES[settings.engine] + 100 + (spec.type === 'crossed' ? 1500 + 300 * slots : 0));
  const afford = (bytes: number, { path, fix }: { path: Path; fix: string } = TOO_LARGE): void =>
    workspace.afford(bytes, path, fix);
  const { model, interventions = {} } = definition;
  const strataContext: StrataContext = {
    ...context,
    wholePeople,
    canFill:
      'ageing' in spec ||
      [...Object.values(model.transitions), ...Object.values(interventions)].some(
        (each) => 'becomes' in each || (!('from' in each || 'type' in each) && 'in' in each),
      ),
    afford: (strata, extra, blame) => afford(bytesFor(strata, model.compartments.length) + extra, blame),
  };
  // These belong to the model, where they may follow a parameter with no new strata.
  const text = JSON.stringify(spec, (name, value: unknown) => (OF_THE_MODEL.includes(name) ? true : value));
  const key = `${text} ${wholePeople} ${strataContext.canFill} ${parameters.valuesMentionedIn(text).join()}`;
  const strata = workspace.latest('strata', key, () => strataOf(spec, strataContext));
  const simulatorFor = (uncalibrated: Model): Simulator => {
    const bytes =
      bytesFor(strata.sizes.length, stagesOf(uncalibrated).compartmentOf.length) +
      (strata.spread?.bytes ?? 0) +
      (settings.engine === 'exact' && strata.kind === 'crossed'
        ? 80 * entriesOf(strata, strata.exposure)
        : 0);
    afford(bytes, strata.kind === 'crossed' ? largestOf(strata) : undefined);
    return { ...countSimulator(strata, uncalibrated, key, { ...strataContext, ...context }), key, bytes };
  };
  return {
    dimensions: strata.dimensions,
    isSingle: strata.sizes.length === 1,
    layers: settingsOf(strata),
    simulatorFor,
  };
}

function largestOf({ dimensions }: Strata): { path: Path; fix: string } {
  const { name } = dimensions.list.reduce((a, b) => (b.labels.length > a.labels.length ? b : a));
  return {
    path: ['population', 'dimensions', name],
    fix: `Use fewer labels of ${name}, the largest dimension, or another engine.`,
  };
}
