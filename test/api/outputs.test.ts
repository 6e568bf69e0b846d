import { cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parquetMetadata } from 'hyparquet';
import { expect, test } from 'vitest';
import { formatDate } from '../../src/base/dates.ts';
import { hubOf } from '../fit/hub.ts';
import { FIRST_DAY } from '../fit/series.ts';
import { epiloomHere, ROOT, temporaryFolder } from '../support/cli.ts';
import { pretendSlurm } from '../support/pretend-slurm.ts';
import { SMALL_TEXT } from '../support/scenarios.ts';
import { expectReport } from './report.ts';

/** Between them, these write every file. A command without --out is reported by what it prints. */
const COMMANDS = [
  'check outputs.yaml --case network --json',
  'run outputs.yaml --seed 1 --threads 1 --daily csv --out run',
  'run outputs.yaml --case groups --threads 1 --shard 1/2 --json --out shard',
  'status shard --json',
  'run outputs.yaml --case file --replicates 2 --threads 1 --daily parquet --out parquet',
  'submit outputs.yaml --case groups --dry-run --json',
  'submit outputs.yaml --case groups --shards 2 --json --out submitted',
  'status submitted --json',
  'graph office-contacts.csv --weight hours --out graph',
  'data simulated-cases.csv --to 2021-01-20 --json',
  'data places.csv --json',
  'fit rt places.csv --place all --serial-interval 4,2 --json',
  'forecast places.csv --place North,South --json',
  'forecast places.csv --place North --hub tasks.json --json',
  'fit epochs simulated-cases.csv --to 2021-03-31 --breaks 2021-02-20 --covariates simulated-cases.csv#mobility --out epochs',
  'fit rates simulated-cases.csv --to 2021-02-19 --replicates 20 --out rates',
  'fit rt simulated-cases.csv --to 2021-02-19 --serial-interval 14,13 --out rt',
  'fit rt simulated-cases.csv --to 2021-02-19 --serial-interval 5,2 --delay 4,2 --truncation 3,2 --out infections',
  'data people.csv --out people-by-date',
  'nowcast people.csv --backtest --out nowcast',
  'fit model boarding-school.yaml boarding-school.csv --observe I=in_bed --out model',
  'calibrate calibrate-school.yaml --draws 300 --threads 1 --out posterior',
  'calibrate calibrate-school.yaml --set run.engine=exact --evaluate --particles 50 --threads 1 --json',
  'forecast simulated-cases.csv --backtest --from 2021-05-01 --to 2021-06-01 --out forecast',
  'optimize best-lockdown-day.yaml --vary lockdown_day=10..20:10 --subject-to final(S)>1 --threads 1 --out settings',
  'optimize two-programmes.yaml --case vaccine --vary coverage=0..0.5:0.5 --minimize cost --quantile 0.5 --samples 20 --replicates 20 --threads 1 --out quantile',
  'run two-programmes.yaml --replicates 4 --threads 1 --json',
  'sensitivity uncertain.yaml --replicates 16 --threads 1 --out sensitivity',
  'optimize office.yaml --case from_reception --vaccinate 1 --samples 20 --replicates 20 --threads 1 --out people',
];

/** Ten weeks in three places, of which the last has nothing to fit. */
const PLACES = ['North', 'South', 'Islet'].flatMap((place, i) =>
  Array.from(
    { length: 70 },
    (_, day) => `${formatDate(FIRST_DAY + day)},${place},${i === 2 ? '' : 20 + i + (day % 5)}`,
  ),
);

const PEOPLE = Array.from({ length: 300 }, (_, i) =>
  [0, i % 4].map((delay) => formatDate(FIRST_DAY + Math.floor(i / 10) + delay)),
);

/** The scenario has a report of its own. Warnings are alike everywhere, and have a test below. */
const NOT_OPENED = /(^|\.)(scenario|warnings)$/;
/** These come from the scenario or the data. */
const NAMED_BY_USERS =
  /(^|\.)(parameters|metrics|major|interventions|counts|point|values|best|ranges|budgets|chance_best|not_monotonic|withheld|labels)$|^cases\[\](\.differences)?\.chance$/;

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
    // In a sensitivity analysis, each metric is a map by parameter.
    const isNamed =
      NAMED_BY_USERS.test(path) || (item !== null && typeof item === 'object' && 'prcc' in item);
    const step = Array.isArray(value) ? '[]' : isNamed ? '.*' : path ? `.${key}` : key;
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
  if (statSync(path).isDirectory()) return [];
  if (path.endsWith('.parquet')) {
    const { schema } = parquetMetadata(new Uint8Array(readFileSync(path)).buffer);
    return schema.slice(1).map(({ name, type, converted_type }) => `    ${name}: ${converted_type ?? type}`);
  }
  const text = readFileSync(path, 'utf8');
  if (path.endsWith('.yaml')) expect(text).toMatch(/^version: 1$/m);
  if (path.endsWith('.json')) return jsonLines(text);
  return path.endsWith('.csv') ? [`    ${text.split(/\r?\n/)[0]}`] : [];
}

test('the files of every command, and their keys and columns, are as reported', async () => {
  const folder = temporaryFolder({
    'outputs.yaml': readFileSync(join(import.meta.dirname, 'outputs.yaml')),
    'uncertain.yaml': readFileSync(join(import.meta.dirname, '..', 'saved', 'sensitivity-1.yaml')),
    'places.csv': `date,place,new_cases\n${PLACES.join('\n')}`,
    'tasks.json': hubOf({ location: { optional: ['North'] } }),
    'people.csv': `onset,reported\n${PEOPLE.join('\n')}`,
  });
  pretendSlurm();
  cpSync(join(ROOT, 'examples'), folder, { recursive: true });
  const lines: string[] = [];
  for (const command of COMMANDS) {
    const words = command.split(' ');
    const { status, stdout, stderr } = await epiloomHere(words, folder);
    expect(status, stderr).toBe(0);
    const out = join(folder, words.at(-1)!);
    // Whether a checkpoint is kept depends on how long the run took. The run for Parquet adds nothing else.
    const files = (existsSync(out) ? readdirSync(out) : []).filter(
      (name) => name !== 'checkpoint.bin' && (!words.includes('parquet') || name === 'daily.parquet'),
    );
    lines.push(
      `epiloom ${command}`,
      ...(words.includes('--json') ? ['  standard output', ...jsonLines(stdout)] : []),
      ...files.sort().flatMap((name) => [`  ${name}`, ...fileLines(join(out, name))]),
      '',
    );
  }
  await expectReport('outputs', lines);
});

test('a warning has a cause, a fix and a place', async () => {
  const folder = temporaryFolder({
    'flu.yaml': SMALL_TEXT.replace('parameters:\n', 'parameters:\n  idle: 1\n'),
  });
  const { stdout } = await epiloomHere(['check', 'flu.yaml', '--json'], folder);
  expect(JSON.parse(stdout).warnings).toEqual([
    {
      cause: expect.stringContaining('"idle"'),
      fix: expect.any(String),
      place: { file: 'flu.yaml', line: 2, column: 3, excerpt: '  idle: 1', path: 'parameters.idle' },
    },
  ]);
});
