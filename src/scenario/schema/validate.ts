/** Turns the schema library's issues into the one mistake that the user most likely made. */
import type * as z from 'zod';
import { countOf, listOf } from '../../base/format.ts';
import { fail, type Path } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { isMap, valueAt } from '../tree.ts';

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Record<string, string> = {
  object: 'a map of keys and values',
  record: 'a map of keys and values',
  array: 'a list such as [a, b]',
  tuple: 'a list such as [a, b]',
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
};

/** What people call an intervention, and the type that does it. */
const INTERVENTION_WORDS = [
  [/vacc|immuni[sz]|import|treat/i, 'move'],
  [/lockdown|distanc|mask|clos|reduc/i, 'scale'],
  [/quarant/i, 'isolate'],
] as const;

/** Keys that have a meaning elsewhere, by the end of their path in a scenario on a network, with what to write there. */
const ELSEWHERE_ON_NETWORKS = [
  [
    /\.dimensions\.[^.]+\.(contacts|travel|strains)$/,
    'This needs a crossed population. On a network, layers with "in" or "by" say who meets whom.',
  ],
  [
    /\.dimensions\.[^.]+\.ageing(_every)?$/,
    'This needs a crossed population. On a network, write a transition with "in" and "becomes".',
  ],
  [/^population\.sizes$/, 'Give each dimension its own "sizes", or read it from a table of nodes.'],
  [
    /^population\.graph\.(.+\.)?(in|headed_by)$/,
    'This is for a generated graph that is one of the "layers", and has no communities.',
  ],
  [/^interventions\.[^.]+\.contacts_of$/, 'To cut off contacts, use the type trace, with "following".'],
] as const;

/** Advice for an unknown key that has a meaning in another place or population. */
function elsewhere(path: Path, root: unknown): string | undefined {
  const text = path.join('.');
  if (/^population\.(dimensions|ageing|ageing_every|strains)$/.test(text))
    return valueAt(root, ['population', 'type']) === 'crossed'
      ? 'It belongs in one of the "dimensions".'
      : 'Use type: crossed, whose "dimensions" may mix by contacts or travel, age, or be strains.';
  if (path[0] === 'calibrate' && path.at(-2) === 'data' && Array.isArray(valueAt(root, path)))
    return 'Give a list of rows, each a map from columns to values. Beside other keys, put it under "rows".';
  if (
    path[0] === 'calibrate' &&
    path.at(-2) !== 'data' &&
    /^(date_\w+|weeks|where|place)$/.test(String(path.at(-1)))
  )
    return `It belongs in "data", as in data: {file: FILE, ${path.at(-1)}: ...}, or with "rows" in place of "file".`;
  if (valueAt(root, ['population', 'type']) !== 'network') return undefined;
  return ELSEWHERE_ON_NETWORKS.find(([pattern]) => pattern.test(text))?.[1];
}

export function validate<Schema extends z.ZodType>(schema: Schema, data: unknown): z.infer<Schema> {
  const result = schema.safeParse(data);
  return result.success ? result.data : report(result.error.issues, [], data, []);
}

function report(issues: readonly Issue[], base: Path, root: unknown, otherKeys: readonly string[]): never {
  // A misspelt key also shows as a missing one, and the misspelling is the cause.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...base, ...(issue.path as Path)];
  const value = valueAt(root, path);
  if (issue.code === 'unrecognized_keys') {
    const [key] = issue.keys;
    const valid = [...issue.message.split(' '), ...(issue.path.length === 0 ? otherKeys : [])];
    const unused = valid.filter((name) => name !== '$schema' && valueAt(value, [name]) === undefined);
    fail(
      { path: [...path, key], onKey: true },
      `unknown key "${key}"`,
      strayDigits(key) ?? elsewhere([...path, key], root) ?? suggest(key, unused),
    );
  }
  if (issue.code === 'invalid_key') {
    const key = String(path.at(-1));
    fail({ path, onKey: true }, `"${key}" is not a valid name`, strayDigits(key) ?? issue.issues[0].message);
  }
  if (issue.code === 'custom') fail(path, `${describe(value)} is not a valid name`, issue.message);
  if ((issue.code === 'too_big' || issue.code === 'too_small') && Array.isArray(value)) {
    const wanted = issue.code === 'too_big' ? issue.maximum : issue.minimum;
    fail(path, `this list has ${countOf(value.length, 'value')}`, `Give ${wanted}.`);
  }
  const choices = choicesOf(issue);
  if (value === undefined) missing(path, root, choices);
  if (issue.code === 'invalid_union') {
    const fitting = issue.errors.filter((branch) => !branch.some(rejectsOutright));
    if (fitting.length > 0) {
      const keys = fitting.flat().flatMap(validKeys);
      report(fitting.toSorted((a, b) => misfit(a, value) - misfit(b, value))[0], path, root, keys);
    }
  }
  if (choices.length > 0 && typeof value !== 'object') {
    const text = describe(value);
    if (typeof value === 'string' && choices.includes(value))
      fail(path, `${text} is text, where a number is needed`, 'Remove the quotes.');
    const meant = INTERVENTION_WORDS.find(([word, type]) => word.test(text) && choices.includes(type))?.[1];
    fail(path, `${text} is not one of the choices here`, suggest(meant ?? text.replaceAll('"', ''), choices));
  }
  const expected = [...new Set([...typesOf(issue), ...choices])];
  fail(path, `found ${describe(value)}`, `Expected ${listOf(expected, 'or')}.`);
}

function missing(path: Path, root: unknown, choices: readonly string[]): never {
  const key = String(path.at(-1));
  const parent = path.slice(0, -1);
  const siblings = valueAt(root, parent);
  const fix = `Did you mean "${key}"?`;
  // Only a map of unknown kind has keys that were not checked, and so may be misspelt.
  const unchecked = choices.length > 0 && isMap(siblings) ? Object.keys(siblings) : [];
  const misspelt = unchecked.find((name) => suggest(name, [key]) === fix);
  if (misspelt) fail({ path: [...parent, misspelt], onKey: true }, `unknown key "${misspelt}"`, fix);
  const options = choices.length > 0 ? `, one of ${listOf(choices, 'or')}` : '';
  fail({ path: parent, onKey: true }, `"${key}" is missing`, `Add "${key}"${options}.`);
}

function strayDigits(key: string): string | undefined {
  if (!/^\d+$/.test(key)) return undefined;
  return 'If this is the end of a number, write it with a decimal point and no thousands separator.';
}

/** Whether a branch of a union is for another kind of value altogether. */
function rejectsOutright(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union') return issue.errors.every((branch) => branch.some(rejectsOutright));
  return issue.code === 'invalid_type' || issue.code === 'invalid_value';
}

/** How many keys of the value a branch of a union does not know. */
function misfit(issues: readonly Issue[], value: unknown): number {
  let keys = 0;
  for (const issue of issues) {
    // A branch that does not know "distribution" is not the one that was meant, whatever else it knows.
    if (issue.code === 'unrecognized_keys' && issue.path.length === 0)
      keys += issue.keys.length + (issue.keys.includes('distribution') ? 100 : 0);
    const isOtherKind =
      lacksDiscriminator(issue, value) || (issue.code === 'invalid_key' && issue.path.length === 1);
    if (isOtherKind && isMap(value)) keys += Object.keys(value).length;
  }
  return keys;
}

function lacksDiscriminator(issue: Issue, value: unknown): boolean {
  return (
    issue.code === 'invalid_union' &&
    issue.discriminator !== undefined &&
    issue.path.length === 1 &&
    valueAt(value, [issue.discriminator]) === undefined
  );
}

function validKeys(issue: Issue): string[] {
  if (issue.code === 'unrecognized_keys' && issue.path.length === 0) return issue.message.split(' ');
  return issue.code === 'invalid_union' && issue.discriminator && issue.path.length === 1
    ? [issue.discriminator]
    : [];
}

function choicesOf(issue: Issue): string[] {
  if (issue.code === 'invalid_value') return issue.values.map(String);
  if (issue.code !== 'invalid_union') return [];
  const options = 'options' in issue ? (issue.options ?? []) : [];
  const inner = issue.errors.flat().filter(({ path }) => path.length === 0);
  return [...options.filter((option) => typeof option === 'string'), ...inner.flatMap(choicesOf)];
}

function typesOf(issue: Issue): string[] {
  if (issue.code === 'invalid_type') return [TYPE_NAMES[issue.expected] ?? issue.expected];
  const types = issue.code === 'invalid_union' ? issue.errors.flat().flatMap(typesOf) : [];
  const numeric = types.includes(TYPE_NAMES.number);
  return types.map((type) => (numeric && type === TYPE_NAMES.string ? 'an expression' : type));
}

function describe(value: unknown): string {
  if (typeof value === 'string') return `"${value}"`;
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  return Array.isArray(value) ? 'a list' : isMap(value) ? 'a map' : 'nothing';
}
