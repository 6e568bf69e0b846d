/** Checks on what callers hand the library. Plain JavaScript has no compiler to catch a misspelt option. */
import * as z from 'zod';
import { listOf } from './format.ts';
import { refuse } from './problem.ts';
import { suggest } from './suggest.ts';

const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

const isPlainObject = (value: unknown): value is Record<string, unknown> => tagOf(value) === 'Object';

/** The error of every schema here completes "Give", as in "a number". */
export const anObject = z.custom<Record<string, unknown>>(isPlainObject, 'an object');
export const aSignal = z.custom<AbortSignal>((value) => tagOf(value) === 'AbortSignal', 'an AbortSignal');
export const fileContent = z.custom<string | Uint8Array>(
  (value) => typeof value === 'string' || tagOf(value) === 'Uint8Array',
  'a string or a Uint8Array',
);
/** For a choice, where an empty array must not pass for the default. */
export const SOME = 'at least one, or leave it out';

/** An object whose keys the caller chooses. */
export function recordOf<T>(item: z.ZodType<T>): z.ZodType<Record<string, T>> {
  return anObject.pipe(z.object({}).catchall(item));
}

/** A schema for every key of `T`, so that an option cannot be declared and left unchecked. */
export type Shape<T> = { readonly [Key in keyof Required<T>]: z.ZodType<T[Key]> };

function expectation(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys')
    return suggest(issue.keys[0], Object.keys((issue.inst as z.ZodObject).shape));
  if (issue.code === 'invalid_value')
    return listOf(
      issue.values.map((value) => `"${String(value)}"`),
      'or',
    );
  if (issue.code !== 'invalid_type') return undefined;
  if (issue.expected === 'boolean') return 'true or false';
  return `${/^[aeiou]/.test(issue.expected) ? 'an' : 'a'} ${issue.expected}`;
}

function inWords(value: unknown): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'string')
    return JSON.stringify(value.length > 40 ? `${value.slice(0, 37)}...` : value);
  if (typeof value === 'number' || typeof value === 'boolean' || value === null) return String(value);
  if (Array.isArray(value)) return value.length > 0 ? 'an array' : 'empty';
  return isPlainObject(value) ? 'an object' : `of type ${tagOf(value)}`;
}

/** Throws unless a value fits its schema. `name` is what the caller knows it by. */
export function expectArgument(schema: z.ZodType, value: unknown, name: string): void {
  // To zod, a Map or a Promise is an object without keys.
  const whole = schema instanceof z.ZodObject ? anObject.pipe(schema) : schema;
  const issues = whole.safeParse(value, { error: expectation, reportInput: true }).error?.issues;
  if (issues) refuseArgument(issues, name);
}

function refuseArgument(issues: readonly z.core.$ZodIssue[], parent: string): never {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const step = (key: string): string =>
    /^\d+$/.test(key) ? `[${key}]` : /^\w+$/.test(key) ? `.${key}` : `["${key}"]`;
  const name = parent + issue.path.map(String).map(step).join('');
  if (issue.code === 'unrecognized_keys') refuse(`${name}: unknown key "${issue.keys[0]}"`, issue.message);
  const meant = issue.code === 'invalid_union' && issue.errors.find(([{ path }]) => path.length > 0);
  if (meant) refuseArgument(meant, name);
  const fix = tagOf(issue.input) === 'Promise' ? 'Await it.' : `Give ${issue.message}.`;
  refuse(`${name} is ${inWords(issue.input)}`, fix);
}

/** A copy of what JSON could hold, without the keys that are undefined. Anything else is refused. */
export function plainData(value: unknown, name: string, within: readonly unknown[] = []): unknown {
  if (within.includes(value)) refuse(`${name} contains itself`, 'Give a copy.');
  const copy = (item: unknown, step: string): unknown => plainData(item, name + step, [...within, value]);
  if (Array.isArray(value)) return Array.from(value, (item, i) => copy(item, `[${i}]`));
  if (value === null || ['number', 'string', 'boolean'].includes(typeof value)) return value;
  if (!isPlainObject(value)) {
    const fix = 'Give a number, a string, true or false, an array or a plain object.';
    refuse(`${name} is ${inWords(value)}`, fix);
  }
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [key, copy(item, `.${key}`)]));
}
