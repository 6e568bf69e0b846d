/** What may be typed at a spot in a scenario, from its JSON Schema and from the names that it defines. */
import { isPair, isScalar, isSeq, parseDocument, visit } from 'yaml';
import { OPERATIONS } from '../../scenario/expression/operations.ts';
import { scenarioJsonSchema } from '../../scenario/schema/scenario.ts';
import { isMap, type Tree, valueAt } from '../../scenario/tree.ts';
import { mapAt, namesIn } from './outline.ts';

export interface Suggestion {
  readonly label: string;
  readonly type: 'property' | 'enum' | 'variable' | 'function';
  readonly info?: string;
  readonly apply?: string;
}

interface Schema {
  anyOf?: Schema[];
  oneOf?: Schema[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  enum?: unknown[];
  const?: unknown;
  type?: string | string[];
  description?: string;
}

const MARK = 'EpiloomCursor';
const ROOT = scenarioJsonSchema() as Schema;
const REDUCERS = ['peak', 'peak_day', 'final', 'at', 'first_day', 'total'];
const FUNCTIONS = OPERATIONS.filter((name) => /^\w+$/.test(name) && name !== 'negate' && name !== 'defined');

/** For the word from `from` to `to`, which may be empty. */
export function suggestionsAt(text: string, from: number, to: number): Suggestion[] {
  const [before, after] = [text.slice(0, from), text.slice(to)];
  const hasColon = /^ *:/.test(after);
  // With a mark for the word, and a value if it is a key, the parser can tell where the cursor is.
  const document = parseDocument(before + MARK + (!hasColon && startsKey(before) ? ': 0' : '') + after);
  let spot: { path: (string | number)[]; isKey: boolean } | undefined;
  visit(document, {
    Scalar(role, node, ancestors) {
      if (!String(node.value).includes(MARK)) return undefined;
      const path = ancestors.flatMap((each, i): (string | number)[] => {
        if (isSeq(each)) return [each.items.indexOf(ancestors[i + 1] ?? node)];
        return isPair(each) && isScalar(each.key) ? [String(each.key.value)] : [];
      });
      spot = { path: role === 'key' ? path.slice(0, -1) : path, isKey: role === 'key' };
      return visit.BREAK;
    },
  });
  if (!spot) return [];
  let outline: Tree;
  try {
    outline = mapAt(document.toJS());
  } catch {
    // An alias that is not defined yet.
    return [];
  }
  const { path, isKey } = spot;
  const schemas = path.reduce(
    (found, key, depth) =>
      found.flatMap((schema) => branches(childOf(schema, key), valueAt(outline, path.slice(0, depth + 1)))),
    [ROOT],
  );
  const all = isKey ? keysOf(schemas, outline, path, hasColon) : valuesOf(schemas, outline, path);
  return [...new Map(all.map((each) => [each.label, each])).values()];
}

function startsKey(before: string): boolean {
  const open: string[] = [];
  for (const [bracket] of before.replace(/#.*|"[^"\n]*"/g, '').matchAll(/[[\]{}]/g)) {
    if ('[{'.includes(bracket)) open.push(bracket);
    else open.pop();
  }
  return open.length > 0 ? open.at(-1) === '{' && /[{,]\s*$/.test(before) : /(^|\n) *$/.test(before);
}

function childOf(
  { properties, additionalProperties, items }: Schema,
  key: string | number,
): Schema | undefined {
  if (typeof key === 'number') return items;
  if (properties && Object.hasOwn(properties, key)) return properties[key];
  return typeof additionalProperties === 'object' ? additionalProperties : undefined;
}

function choicesOf(schema: Schema | undefined): unknown[] {
  return schema?.enum ?? (schema?.const === undefined ? [] : [schema.const]);
}

/** The alternatives of a schema that agree with the `type` or `distribution` already written. */
function branches(schema: Schema | undefined, value: unknown): Schema[] {
  if (!schema) return [];
  const alternatives = schema.anyOf ?? schema.oneOf;
  if (alternatives) return alternatives.flatMap((each) => branches(each, value));
  const disagrees = ['type', 'distribution'].some((key) => {
    const written = isMap(value) ? value[key] : undefined;
    return (
      typeof written === 'string' &&
      !written.includes(MARK) &&
      !choicesOf(schema.properties?.[key]).includes(written)
    );
  });
  return disagrees ? [] : [schema];
}

function keysOf(
  schemas: Schema[],
  outline: Tree,
  path: (string | number)[],
  hasColon: boolean,
): Suggestion[] {
  const { parameters, compartments } = namesIn(outline);
  const isOverride = path.join() === 'sweep' || (path[0] === 'variants' && path.length === 2);
  const namesCompartment = path.join() === 'initial' || path.at(-1) === 'to' || path.at(-1) === 'by';
  const keys: [string, Schema][] = [
    ...schemas.flatMap(({ properties = {} }) => Object.entries(properties)),
    ...(isOverride ? parameters : namesCompartment ? compartments : []).map((name): [string, Schema] => [
      name,
      {},
    ]),
  ];
  return keys
    .filter(([key]) => key !== '$schema' && !Object.hasOwn(mapAt(outline, ...path), key))
    .map(([label, { description }]) => ({
      label,
      type: 'property',
      info: description,
      apply: hasColon ? label : `${label}: `,
    }));
}

function valuesOf(schemas: Schema[], outline: Tree, path: (string | number)[]): Suggestion[] {
  const as = (type: Suggestion['type'], labels: readonly unknown[]): Suggestion[] =>
    labels.map((label) => ({ label: String(label), type }));
  const { parameters, compartments, transitions } = namesIn(outline);
  const key = path.findLast((each) => typeof each === 'string') ?? '';
  if (['from', 'to', 'by', 'who', 'dead'].includes(key)) return as('variable', compartments);
  if (key === 'transition') return as('variable', transitions);
  const allows = (wanted: string): boolean => schemas.some(({ type }) => [type].flat().includes(wanted));
  const choices = as('enum', [...schemas.flatMap(choicesOf), ...(allows('boolean') ? [true, false] : [])]);
  if (choices.length > 0 || !allows('number')) return choices;
  const isMetric = path[0] === 'metrics';
  const seesCounts = isMetric || path[0] === 'model' || path[0] === 'interventions';
  return [
    ...as('variable', [
      ...parameters,
      ...(seesCounts ? [...compartments, 'N', 't'] : []),
      ...(isMetric ? transitions : []),
    ]),
    ...as('function', [...(isMetric ? REDUCERS : []), ...FUNCTIONS]),
  ];
}
