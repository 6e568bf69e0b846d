/** The flags of a task, from the schema of its options. */
import { type Command, Option } from 'commander';
import type * as z from 'zod';
import { optionsIn } from '../base/options.ts';
import type { Wording } from '../base/problem.ts';
import { FIT_OPTIONS } from '../fit/options.ts';
import { collect, once } from './options.ts';

const flagOf = (name: string): string =>
  `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** `helps` replaces the help of options that mean something else to this command. */
export function addFlags(
  command: Command,
  shape: Record<string, z.ZodType>,
  helps: Record<string, string> = {},
): Command {
  for (const { key, name, value, help, usual, choices, repeats, schema } of optionsIn(shape)) {
    const remarks = [usual && `default: ${usual}`, repeats === 'freely' && 'repeatable'].filter(Boolean);
    const text = helps[key] ?? (remarks.length > 0 ? `${help} (${remarks.join('; ')})` : help);
    const flag = new Option(`${flagOf(name)} ${value}`.trim(), text);
    if (choices) flag.choices(choices);
    if (repeats === 'freely') flag.argParser(collect);
    if (repeats === 'never') flag.argParser(once);
    command.addOption(flag.makeOptionMandatory(schema.def.type !== 'optional'));
  }
  return command;
}

/** Where the flag alone would not say what to type. */
const SPELLED_OUT: Record<string, string | undefined> = {
  observe: '--observe WHAT=COLUMN',
  where: '--where COLUMN=LABEL',
  role: 'a prefix: cases=a.csv deaths=b.csv recovered=c.csv',
};

export const asFlag: Wording = (key, value) => {
  const { name = key } = FIT_OPTIONS.find((each) => each.key === key) ?? {};
  return value === undefined ? (SPELLED_OUT[key] ?? flagOf(name)) : `${flagOf(name)} ${value}`;
};
