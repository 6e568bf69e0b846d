import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { epiloomHere, ROOT, temporaryFolder } from '../support/cli.ts';
import { expectReport } from './report.ts';

/** Between them, these write every file. A command without --out is reported by what it prints. */
const COMMANDS = [
  'check outputs.yaml --case network --json',
  'run outputs.yaml --seed 1 --threads 1 --daily csv --out run',
  'run outputs.yaml --case groups --threads 1 --shard 1/2 --json --out shard',
  'status shard --json',
  'submit outputs.yaml --case groups --dry-run --json',
  'graph office-contacts.csv --weight hours --out graph',
  'data simulated-cases.csv --to 2021-01-20 --json',
  'fit epochs simulated-cases.csv --to 2021-03-31 --breaks 2021-02-20 --covariates simulated-cases.csv#mobility --out epochs',
  'fit rates simulated-cases.csv --to 2021-02-19 --replicates 20 --out rates',
  'fit rt simulated-cases.csv --to 2021-02-19 --serial-interval 14,13 --out rt',
  'fit model boarding-school.yaml boarding-school.csv --observe I=in_bed --out model',
  'forecast simulated-cases.csv --backtest --from 2021-05-01 --to 2021-06-01 --out forecast',
  'optimize best-lockdown-day.yaml --vary lockdown_day=10..20:10 --subject-to final(S)>1 --threads 1 --out settings',
  'optimize office.yaml --case from_reception --vaccinate 1 --samples 20 --replicates 20 --threads 1 --out people',
];

/** The scenario has a report of its own, and which warnings arise is no part of the layout. */
const NOT_OPENED = /(^|\.)(scenario|warnings)$/;
/** These come from the scenario or the data. */
const NAMED_BY_USERS =
  /(^|\.)(parameters|metrics|major|interventions|counts|point|values|best|ranges|budgets)$/;

/** Each path to a value, with the types found there. */
function layoutOf(
  value: unknown,
  path = '',
  found = new Map<string, Set<string>>(),
): Map<string, Set<string>> {
  const note = (type: string) => found.set(path, (found.get(path) ?? new Set()).add(type));
  if (value === null) return found.has(path) ? found : found.set(path, new Set());
  if (typeof value !== 'object') return note(typeof value);
  if (NOT_OPENED.test(path)) return note(Array.isArray(value) ? 'list' : 'map');
  if (Object.keys(value).join() === 'n,mean,sd,ci95,quantiles' && path !== 'cases[].metrics.*')
    return note('summary');
  for (const [key, item] of Object.entries(value)) {
    const step = Array.isArray(value) ? '[]' : NAMED_BY_USERS.test(path) ? '.*' : path ? `.${key}` : key;
    layoutOf(item, path + step, found);
  }
  return found;
}

function jsonLines(text: string): string[] {
  const content = JSON.parse(text);
  expect(content.version).toBe(1);
  return [...layoutOf(content)]
    .map(([path, types]) => `    ${path}: ${[...types].sort().join(' | ') || 'null'}`)
    .sort();
}

function fileLines(path: string): string[] {
  const text = readFileSync(path, 'utf8');
  if (path.endsWith('.yaml')) expect(text).toMatch(/^version: 1$/m);
  if (path.endsWith('.json')) return jsonLines(text);
  return path.endsWith('.csv') ? [`    ${text.split(/\r?\n/)[0]}`] : [];
}

test('the files of every command, and their keys and columns, are as reported', async () => {
  const folder = temporaryFolder({ 'outputs.yaml': readFileSync(join(import.meta.dirname, 'outputs.yaml')) });
  cpSync(join(ROOT, 'examples'), folder, { recursive: true });
  const lines: string[] = [];
  for (const command of COMMANDS) {
    const words = command.split(' ');
    const { status, stdout, stderr } = await epiloomHere(words, folder);
    expect(status, stderr).toBe(0);
    const out = join(folder, words.at(-1)!);
    // Whether a checkpoint is kept depends on how long the run took.
    const files = (existsSync(out) ? readdirSync(out) : []).filter((name) => name !== 'checkpoint.bin');
    lines.push(
      `epiloom ${command}`,
      ...(words.includes('--json') ? ['  standard output', ...jsonLines(stdout)] : []),
      ...files.sort().flatMap((name) => [`  ${name}`, ...fileLines(join(out, name))]),
      '',
    );
  }
  await expectReport('outputs', lines);
});
