/** Lets all variants share a metric, such as a cost, that counts the work of an intervention which only some have. */
import type { Definition } from './schema/scenario.ts';

const COUNTER =
  /(?<![\p{L}\p{N}_])(?:total|person_days|positives|backlog)\s*\(\s*(?:(\p{L}[\p{L}\p{N}_]*)\s*(?:\[[^\]]*\]\s*)?|"([^"]*)"\s*|'([^']*)'\s*)\)/gu;

/** Puts 0 in the metrics for the counters of those `interventions` that this case lacks. All else keeps its column. */
export function withoutAbsent(definition: Definition, interventions: ReadonlySet<string>): Definition {
  const { metrics, model, interventions: own = {} } = definition;
  const isAbsent = (name: string): boolean =>
    interventions.has(name) && !Object.hasOwn(own, name) && !Object.hasOwn(model.transitions, name);
  if (!metrics || ![...interventions].some(isAbsent)) return definition;
  const zeroed = <T>(expression: T): T | string =>
    typeof expression === 'string'
      ? expression.replace(COUNTER, (call, bare?: string, double?: string, single?: string) =>
          isAbsent(bare ?? double ?? single ?? '') ? '0'.padEnd(call.length) : call,
        )
      : expression;
  const entries = Object.entries(metrics).map(([name, spec]): [string, typeof spec] => [
    name,
    typeof spec === 'object'
      ? { ...spec, value: zeroed(spec.value), ...(spec.when !== undefined && { when: zeroed(spec.when) }) }
      : zeroed(spec),
  ]);
  return { ...definition, metrics: Object.fromEntries(entries) };
}
