/** Reads and checks the `economics` of a scenario. */
import { fail, findingAt, type Warn } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import type { Case } from '../../scenario/cases.ts';
import { Parameters } from '../../scenario/parameters.ts';
import { NON_NEGATIVE } from '../../scenario/ranges.ts';
import type { Definition } from '../../scenario/schema/scenario.ts';
import type { CaseDescription } from '../result.ts';
import type { Simulation } from '../simulation/simulation.ts';
import type { EconomicsSettings } from './result.ts';

export function economicsSettingsOf(
  definition: Definition,
  { parameters, experiment }: Simulation,
): EconomicsSettings | undefined {
  const { economics, metrics = {} } = definition;
  if (!economics) return undefined;
  const { cost, loss } = economics;
  const names = experiment.metrics.list.map(({ name }) => name);
  for (const key of ['cost', 'loss'] as const) {
    const name = economics[key];
    if (!names.includes(name))
      fail(
        ['economics', key],
        `there is no metric "${name}"`,
        `${suggest(name, names)} Or define it under metrics.`,
      );
    const spec = metrics[name];
    if (typeof spec === 'object' && spec.better === 'higher')
      fail(
        ['economics', key],
        `more of "${name}" is better, so it is not a ${key}`,
        `Define a metric as -${name}, and name that.`,
      );
  }
  if (cost === loss)
    fail(['economics', 'loss'], 'the cost and the loss are one metric', 'Name the metric for health lost.');
  if (economics.threshold === undefined) return { cost, loss };
  const path = ['economics', 'threshold'];
  const threshold = parameters.number(economics.threshold, path, NON_NEGATIVE);
  const alone = new Parameters(definition);
  alone.number(economics.threshold, path, NON_NEGATIVE);
  for (const name of alone.drawn.keys())
    fail(
      path,
      `"${name}" is drawn for each replicate, and a decision has one threshold`,
      'Use a fixed value here.',
    );
  return { cost, loss, threshold };
}

/** The variants at a point of the sweep must be judged alike, and there must be several. */
export function checkEconomics(
  cases: readonly (Case & { description: CaseDescription })[],
  warnerOf: (each: Case) => Warn,
): void {
  const firsts = new Map<string, (typeof cases)[number]>();
  const site = { path: ['economics'], onKey: true };
  for (const each of cases) {
    const first = firsts.get(JSON.stringify(each.point)) ?? each;
    firsts.set(JSON.stringify(each.point), first);
    if (JSON.stringify(each.description.economics) === JSON.stringify(first.description.economics)) continue;
    const cause = `"${first.name}" and "${each.name}" would be judged by different economics`;
    (each.definition.economics ? each : first).draft.locating(() =>
      fail(site, cause, 'Give all variants the same. To try several thresholds, sweep economics.threshold.'),
    );
  }
  const [{ definition, variant }] = cases;
  if (definition.economics && variant === undefined)
    warnerOf(cases[0])(
      findingAt(site, 'there are no variants to compare', 'Add two or more under variants.'),
    );
}
