/** The options of sbatch that a user's flags stand for, checked against each other and against those of the submission. */
import { refuse } from '../../base/problem.ts';
import type { SubmitSettings } from './submission.ts';

/** A long option without its dashes, and its value if it takes one. */
export type SbatchOption = readonly [name: string, value?: string];

const NAMES = { pattern: /^[\w.@+:,-]+$/, fix: 'Use letters, digits, dots and dashes.' };
/** The first of `options` is what the flag becomes. The others set the same thing in another way. */
const RESOURCES = [
  { setting: 'partition', options: ['partition'], ...NAMES },
  { setting: 'account', options: ['account'], ...NAMES },
  {
    setting: 'time',
    options: ['time'],
    pattern: /^(\d+-)?\d+(:\d+){0,2}$/,
    fix: 'Give minutes, hours:minutes:seconds or days-hours, as in 30, 2:00:00 or 1-12.',
  },
  {
    setting: 'memory',
    options: ['mem', 'mem-per-cpu', 'mem-per-gpu'],
    pattern: /^\d+([KMGT]B?)?$/i,
    fix: 'Give a whole number with a unit, as in 500M or 4G.',
  },
] as const;

/** These would hide the jobs or their logs, or keep sbatch from answering with a job's id. */
const RESERVED = [
  ...['array', 'job-name', 'dependency', 'output', 'chdir', 'workdir', 'clusters', 'uid'],
  ...['wrap', 'wait', 'quiet', 'test-only', 'help', 'usage', 'version'],
];

/** sbatch takes any beginning of an option's name for the option. */
function optionMeant(typed: string, options: readonly string[]): string | undefined {
  const name = /^--([^=]+)/.exec(typed)?.[1];
  return options.find((option) => name !== undefined && option.startsWith(name));
}

export function sbatchOptionsOf(settings: SubmitSettings): SbatchOption[] {
  const { sbatch = [] } = settings;
  const others = sbatch.map((typed): SbatchOption => {
    const [, name, value] = /^--([a-z][a-z-]*)(?:=([^\p{Cc}"\\]+))?$/u.exec(typed) ?? [];
    if (!name)
      refuse(
        `--sbatch ${typed} is not an option of sbatch`,
        'Give one in its long form, as in --sbatch=--qos=long.',
      );
    const reserved = optionMeant(typed, RESERVED);
    if (reserved)
      refuse(
        `--sbatch cannot set --${reserved}, which the submission depends on`,
        reserved === 'clusters' ? 'Set SBATCH_CLUSTERS in the environment instead.' : `Leave out ${typed}.`,
      );
    return [name, value];
  });
  const named = RESOURCES.flatMap(({ setting, options, pattern, fix }): SbatchOption[] => {
    const value = settings[setting];
    const given = [
      ...(value === undefined ? [] : [`--${setting} ${value}`]),
      ...sbatch.filter((typed) => optionMeant(typed, options)).map((typed) => `--sbatch=${typed}`),
    ];
    if (given.length > 1) refuse(`${given[0]} and ${given[1]} both set the ${setting}`, 'Keep one.');
    if (value === undefined) return [];
    if (pattern.test(value)) return [[options[0], value]];
    refuse(`Slurm cannot take --${setting} ${value}`, fix);
  });
  return [...named, ...others];
}

/** The settings of a resubmission. A new flag also replaces an earlier one that sets the same thing in another way. */
export function updatedSettings(earlier: SubmitSettings, flags: SubmitSettings): SubmitSettings {
  const kept = { ...earlier };
  for (const { setting, options } of RESOURCES) {
    if (flags.sbatch?.some((typed) => optionMeant(typed, options))) kept[setting] = undefined;
    if (flags[setting] !== undefined)
      kept.sbatch = kept.sbatch?.filter((typed) => !optionMeant(typed, options));
  }
  return { ...kept, ...flags };
}
