import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { refuse } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { checkDestination, refuseIfUnnamed, writeFolder } from '../../node/results/folder.ts';

const EXAMPLES = new URL('../examples/', import.meta.url);
const STARTER = 'starter';

export async function initCommand(
  example: string | undefined,
  flags: { out?: string; list?: boolean },
): Promise<void> {
  const names = readdirSync(EXAMPLES).flatMap((file) => (file.endsWith('.yaml') ? [file.slice(0, -5)] : []));
  const contentOf = (file: string): string => readFileSync(new URL(file, EXAMPLES), 'utf8');
  if (flags.list) {
    if (example !== undefined) refuse('--list takes no example', `Leave out --list to copy ${example}.`);
    const widest = Math.max(...names.map(({ length }) => length));
    for (const name of names)
      console.log(`${name.padEnd(widest)}  ${/^title: (.*)/m.exec(contentOf(`${name}.yaml`))?.[1]}`);
    return;
  }
  const name = example?.replace(/\.yaml$/, '') ?? STARTER;
  if (!names.includes(name))
    refuse(`there is no example "${name}"`, `${suggest(name, names)} To name the new file, use --out.`);
  const scenario = contentOf(`${name}.yaml`);
  const target = targetOf(flags.out, example === undefined ? 'scenario.yaml' : `${name}.yaml`);
  const files = new Map([[target, scenario]]);
  for (const file of readdirSync(EXAMPLES).filter(
    (other) => other.endsWith('.csv') && scenario.includes(other),
  )) {
    const path = join(dirname(target), file);
    if (!existsSync(path) || readFileSync(path, 'utf8') !== contentOf(file)) files.set(path, contentOf(file));
  }
  const taken = [...files.keys()].find((path) => existsSync(path));
  if (taken) refuse(`${taken} already exists`, 'Move it away, or write elsewhere with --out.');
  const contents = new Map([...files].map(([path, content]) => [basename(path), [content]]));
  const destination = { folder: dirname(target), names: [...contents.keys()], overwrite: false };
  checkDestination(destination);
  const folder = await writeFolder(destination, contents);
  const paths = destination.names.map((file) => join(folder, file));
  console.log(`Wrote ${paths.join(', ')}. Next: ${nextCommand(scenario, paths[0])}`);
}

function targetOf(out: string | undefined, usual: string): string {
  if (out === undefined) return usual;
  refuseIfUnnamed(out);
  if (/\.json$/i.test(out)) refuse(`${out} would hold YAML`, 'End the name in .yaml.');
  return /\.ya?ml$/i.test(out) ? out : join(out, usual);
}

/** An example that is there to be fitted, calibrated or optimized gives the command in a comment. */
function nextCommand(scenario: string, target: string): string {
  const command =
    /^#.* (epiloom (?:fit|optimize|calibrate) .*)$/m.exec(scenario)?.[1] ?? 'epiloom run scenario.yaml';
  return command.replace(/\S+\.(yaml|csv)\S*/g, (file, ending) => {
    const path = ending === 'yaml' ? target : join(dirname(target), file);
    return /\s/.test(path) ? `"${path}"` : path;
  });
}
