/** Checks on what callers hand the library. Plain JavaScript has no compiler to catch a misspelt option. */
import { listOf } from './format.ts';
import { InputError } from './problem.ts';
import { suggest } from './suggest.ts';

/** Throws unless a value is of some type. `name` is what the caller knows it by. */
export type Rule = (value: unknown, name: string) => void;

/** A rule for every key, so that an option cannot be declared and left unchecked. */
export type Rules<T> = Readonly<Record<keyof T, Rule>>;

const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export const isPlainObject = (value: unknown): value is Record<string, unknown> => tagOf(value) === 'Object';

function inWords(value: unknown): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'string')
    return JSON.stringify(value.length > 40 ? `${value.slice(0, 37)}...` : value);
  if (typeof value === 'number' || typeof value === 'boolean' || value === null) return String(value);
  if (Array.isArray(value)) return 'an array';
  return isPlainObject(value) ? 'an object' : `of type ${tagOf(value)}`;
}

/** `expected` completes "Give", as in "a number". */
export function ruleOf(expected: string, accepts: (value: unknown) => boolean): Rule {
  return (value, name) => {
    if (accepts(value)) return;
    const fix = tagOf(value) === 'Promise' ? 'Await it.' : `Give ${expected}.`;
    throw new InputError({ cause: `${name} is ${inWords(value)}`, fix });
  };
}

export const aNumber = ruleOf('a number', (value) => typeof value === 'number' && !Number.isNaN(value));
export const aString = ruleOf('a string', (value) => typeof value === 'string');
export const aBoolean = ruleOf('true or false', (value) => typeof value === 'boolean');
export const aFunction = ruleOf('a function', (value) => typeof value === 'function');
export const anObject = ruleOf('an object', isPlainObject);
export const aSignal = ruleOf('an AbortSignal', (value) => tagOf(value) === 'AbortSignal');
export const fileContent = ruleOf(
  'a string or a Uint8Array',
  (value) => typeof value === 'string' || tagOf(value) === 'Uint8Array',
);
const anArray = ruleOf('an array', Array.isArray);

export function oneOf(...choices: readonly string[]): Rule {
  const quoted = choices.map((choice) => `"${choice}"`);
  return ruleOf(listOf(quoted, 'or'), (value) => choices.includes(value as string));
}

export function optional(rule: Rule): Rule {
  return (value, name) => (value === undefined ? undefined : rule(value, name));
}

export function arrayOf(item: Rule): Rule {
  return (value, name) => {
    anArray(value, name);
    for (const [i, each] of (value as unknown[]).entries()) item(each, `${name}[${i}]`);
  };
}

/** For a choice, where an empty array must not pass for the default. */
export function someOf(item: Rule): Rule {
  return (value, name) => {
    arrayOf(item)(value, name);
    if ((value as unknown[]).length === 0)
      throw new InputError({ cause: `${name} is empty`, fix: 'Give at least one, or leave it out.' });
  };
}

const aScalar = ruleOf(
  'a number, a string, true or false, an array or a plain object',
  (value) => value === null || ['number', 'string', 'boolean'].includes(typeof value),
);

/** A copy of what JSON could hold, without the keys that are undefined. Anything else is refused. */
export function plainData(value: unknown, name: string, within: readonly unknown[] = []): unknown {
  if (within.includes(value)) throw new InputError({ cause: `${name} contains itself`, fix: 'Give a copy.' });
  const copy = (item: unknown, step: string): unknown => plainData(item, name + step, [...within, value]);
  if (Array.isArray(value)) return Array.from(value, (item, i) => copy(item, `[${i}]`));
  if (!isPlainObject(value)) {
    aScalar(value, name);
    return value;
  }
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [key, copy(item, `.${key}`)]));
}

/** An object whose keys the caller chooses. */
export function recordOf(item: Rule): Rule {
  return (value, name) => {
    anObject(value, name);
    for (const [key, each] of Object.entries(value as object)) item(each, `${name}["${key}"]`);
  };
}

/** An object with no other keys than these, of which only `required` must be there. */
export function objectOf<T>(rules: Rules<T>, required: readonly (keyof T)[] = []): Rule {
  const keys = Object.keys(rules) as (keyof T & string)[];
  return (value, name) => {
    anObject(value, name);
    const given = value as T & object;
    const unknown = Object.keys(given).find((key) => !Object.hasOwn(rules, key));
    if (unknown !== undefined)
      throw new InputError({ cause: `${name}: unknown key "${unknown}"`, fix: suggest(unknown, keys) });
    for (const key of keys)
      if (given[key] !== undefined || required.includes(key)) rules[key](given[key], `${name}.${key}`);
  };
}
