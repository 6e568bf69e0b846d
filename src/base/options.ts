/** One schema for a task's options gives its flags, its controls in the app, and the checks on both and on the library. */
import * as z from 'zod';
import { expectArgument, type Shape } from './arguments.ts';
import { InputError, mention, refuse } from './problem.ts';

/** What was typed for each option, by its `name`. */
export type Texts = Readonly<Record<string, unknown>>;

interface Details<T> {
  /** The flag in camelCase, and the app's field. Default: the key. */
  readonly name?: string;
  /** The app's control. Default: the name, in words. */
  readonly label?: string;
  /** The default. */
  readonly usual?: string;
  /** Shown in the app's empty box, where the form of a value is not plain. */
  readonly example?: string;
  /** What the app calls each choice, where the word alone says too little. */
  readonly words?: Readonly<Record<string, string>>;
  /** `never` refuses a second value, which would otherwise replace the first. */
  readonly repeats?: 'freely' | 'never';
  /** The value for what was typed, unless that is a number, a choice or the text itself. */
  readonly parse?: (typed: readonly string[], all: Texts) => T;
}

export interface TaskOption extends Details<unknown> {
  readonly key: string;
  readonly name: string;
  readonly label: string;
  /** Such as `<date>`, or empty for a switch. */
  readonly value: string;
  readonly help: string;
  readonly choices?: readonly string[];
  readonly schema: z.ZodType;
}

const declared = new WeakMap<z.ZodType, Omit<TaskOption, 'key' | 'name' | 'label' | 'schema'>>();

/** An option that can be typed, and must be given. */
export function required<T>(
  schema: z.ZodType<T>,
  value: string,
  help: string,
  details?: Details<T>,
): z.ZodType<T> {
  const inner = schema instanceof z.ZodOptional ? schema.unwrap() : schema;
  const choices = inner instanceof z.ZodEnum ? inner.options.map(String) : undefined;
  const parse = inner instanceof z.ZodNumber ? ([text]: readonly string[]) => numberOf(text) : undefined;
  declared.set(schema, { value, help, choices: details?.parse ? undefined : choices, parse, ...details });
  return schema;
}

/** An option that can be typed, or left out. */
export function option<T>(
  schema: z.ZodType<T>,
  value: string,
  help: string,
  details?: Details<T>,
): z.ZodType<T | undefined> {
  return required(schema.optional(), value, help, details);
}

/** Those of a task's options that can be typed. The others are for the library alone. */
export function optionsIn(shape: Readonly<Record<string, z.ZodType>>): TaskOption[] {
  return Object.entries(shape).flatMap(([key, schema]) => {
    const own = declared.get(schema);
    const name = (own as Details<unknown> | undefined)?.name ?? key;
    const label =
      name[0].toUpperCase() + name.slice(1).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    return own ? [{ key, name, label, schema, ...own }] : [];
  });
}

/** The options of a task from what was typed. `own` holds those that the caller has worked out, as by reading a file. */
export function parseOptions<T>(shape: Shape<T>, texts: Texts, own: Partial<T> = {}): T {
  const entries = optionsIn(shape).flatMap(({ key, name, parse, schema }) => {
    let value = texts[name];
    if (key in own || value === undefined) return [];
    try {
      if (parse) value = parse([value].flat() as string[], texts);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError({ ...error.problem, cause: `${mention(key)}: ${error.problem.cause}` });
    }
    expectArgument(schema, value, mention(key));
    return [[key, value]];
  });
  return { ...Object.fromEntries(entries), ...own } as T;
}

/** For a `parse`, to whose problems `parseOptions` adds the option. */
export function misread(text: string, expected: string, example: string): never {
  refuse(`"${text}" is not ${expected}`, `Write it like ${example}.`);
}

export function numberOf(text: string): number {
  const isNumber = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text);
  return isNumber ? Number(text) : misread(text, 'a number', '14 or 2.5');
}
