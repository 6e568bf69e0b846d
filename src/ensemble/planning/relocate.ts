import { isMap } from '../../scenario/tree.ts';
import type { Plan } from './plan.ts';

/** Scenario data that is to be written elsewhere, with the path of each file that the plan read passed through `locate`. */
export function relocated(value: unknown, plan: Plan, locate?: (file: string) => string): unknown {
  if (Array.isArray(value)) return value.map((item) => relocated(item, plan, locate));
  if (isMap(value))
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, relocated(item, plan, locate)]),
    );
  const named = plan.provenance.inputs.find(({ file }) => file === value);
  return named && locate ? locate(named.file) : value;
}
