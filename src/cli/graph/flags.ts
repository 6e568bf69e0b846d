/** From the arguments of `epiloom graph` to the graphs they name. */
import { basename } from 'node:path';
import { LIMITS } from '../../base/limits.ts';
import { type Finding, InputError, type Problem, refuse } from '../../base/problem.ts';
import { BYTES_TO_READ_A_BYTE, type Open, unpack } from '../../data/text.ts';
import type { GraphResult } from '../../ensemble/graph/result.ts';
import { examineFile, examinePlan } from '../../ensemble/graph/sources.ts';
import { memoryBytes, readBytes } from '../../node/host.ts';
import { PIPED } from '../../node/standard-input.ts';
import { graphFile, type GraphFileSpec } from '../../scenario/schema/graph.ts';
import { validate } from '../../scenario/schema/validate.ts';
import type { OutputFlags } from '../options.ts';
import { planFromFlags, printWarning, type ScenarioFlags } from '../scenario/flags.ts';

/** Beside these, each key of a graph file has a flag. */
export interface GraphFlags extends ScenarioFlags, OutputFlags, Record<string, unknown> {
  export?: string[];
}

const FILE_KEYS = Object.keys(graphFile.shape).filter((key) => key !== 'type' && key !== 'file');
const KEY_IN_ADVICE = new RegExp(`"(${FILE_KEYS.join('|')})(?:: ([^"]+))?"( to the graph)?`, 'g');

export async function graphsFromFlags(file: string, flags: GraphFlags): Promise<GraphResult> {
  const given = FILE_KEYS.flatMap((key): [string, unknown][] => {
    const value = flags[key === 'time_unit' ? 'timeUnit' : key];
    return value === undefined ? [] : [[key, typed(key, value)]];
  });
  if (file !== PIPED && !/\.(ya?ml|json)$/i.test(file))
    return fromGraphFile({ file, ...Object.fromEntries(given) }, flags);
  for (const [key, value] of given) {
    refuse(
      `${flagOf(key)} is for a graph file, and ${file} is a scenario`,
      `Use --set population.graph.${key}=${String(value)}.`,
    );
  }
  const plan = await planFromFlags(file, flags);
  const { title, warnings } = plan.explanation;
  return { title, warnings, graphs: examinePlan(plan) };
}

async function fromGraphFile(settings: { file: string }, flags: GraphFlags): Promise<GraphResult> {
  if (flags.set ?? flags.case)
    refuse(
      `${flags.set ? '--set' : '--case'} is for a scenario, and ${settings.file} is read as a graph file`,
      'The name of a scenario ends in .yaml, .yml or .json.',
    );
  const { seed = '1' } = flags;
  if (!/^\d{1,15}$/.test(seed)) refuse(`--seed ${seed} is not a seed`, 'Give a whole number, such as 1.');
  const warnings: Problem[] = [];
  const warn = (finding: Finding): void => {
    const warning = inTermsOfFlags(finding);
    warnings.push(warning);
    printWarning(warning);
  };
  const open: Open = async (name) => ({
    name,
    bytes: await unpack(
      await readBytes(name, LIMITS.fileBytes),
      name,
      memoryBytes() / BYTES_TO_READ_A_BYTE.network,
    ),
    memoryBytes: memoryBytes(),
  });
  try {
    const spec: GraphFileSpec = validate(graphFile, settings);
    return {
      title: basename(spec.file),
      warnings,
      graphs: [await examineFile(spec, Number(seed), open, warn)],
    };
  } catch (error) {
    throw error instanceof InputError ? new InputError(inTermsOfFlags(error.problem)) : error;
  }
}

/** A flag's text as the value that it would be in a scenario. */
function typed(key: string, value: unknown): unknown {
  if (typeof value !== 'string' || key === 'attributes' || key === 'groups') return value;
  if (value === 'true' || value === 'false') return value === 'true';
  return /^-?(\d+\.?\d*|\.\d+)$/.test(value) ? Number(value) : value;
}

function flagOf(key: string, value?: string): string {
  const name = key.replace('_', '-');
  if (value === 'false') return `--no-${name}`;
  return value === undefined || value === 'true' ? `--${name}` : `--${name} ${value}`;
}

/** The readers' errors name keys of a scenario, which here are flags. */
function inTermsOfFlags({ cause, fix, place, site }: Finding): Problem {
  const advice = fix?.startsWith('Did you mean')
    ? fix
    : fix?.replace(KEY_IN_ADVICE, (_, key: string, value?: string) => flagOf(key, value));
  return { cause, fix: advice, place: site ? { file: flagOf(String(site.path[0])) } : place };
}
