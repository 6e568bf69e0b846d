import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/cli.ts';

const SOURCE = join(ROOT, 'src');

/** By file, the files that it imports, for types too. */
function importsInSource(): Map<string, string[]> {
  const names = readdirSync(SOURCE, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  return new Map(
    names.map((name) => {
      const text = readFileSync(join(SOURCE, name), 'utf8');
      const found = [...text.matchAll(/(?:from |import\(|import )'(\.[^']*\.tsx?)'/g)];
      return [name, found.map(([, path]) => relative(SOURCE, join(SOURCE, dirname(name), path)))];
    }),
  );
}

function cyclesIn(imports: Map<string, string[]>): string[] {
  const cycles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
    else if (!done.has(file)) {
      for (const other of imports.get(file) ?? []) visit(other, [...path, file]);
      done.add(file);
    }
  };
  for (const file of imports.keys()) visit(file, []);
  return cycles;
}

test('no file imports itself by way of others', () => {
  expect(
    cyclesIn(
      new Map([
        ['a', ['b']],
        ['b', ['a']],
      ]),
    ),
  ).toEqual(['a -> b -> a']);
  const imports = importsInSource();
  expect(imports.get('index.ts')).toContain(join('ensemble', 'planning', 'plan.ts'));
  expect(cyclesIn(imports)).toEqual([]);
});

test('no folder of the app imports itself by way of others', () => {
  const folderOf = (file: string) => /^app[\\/]([^\\/]+)[\\/]/.exec(file)?.[1];
  const folders = new Map<string, string[]>();
  for (const [file, imported] of importsInSource()) {
    const folder = folderOf(file);
    const others = imported.flatMap((other) => folderOf(other) ?? []).filter((other) => other !== folder);
    if (folder) folders.set(folder, [...(folders.get(folder) ?? []), ...others]);
  }
  expect(folders.get('state')).toContain('workers');
  expect(cyclesIn(folders)).toEqual([]);
});

test('only the command line names flags', () => {
  const files = [...importsInSource().keys()].filter((name) => /^(fit|data|optimize|app)\b/.test(name));
  const lines = files.flatMap((name) => readFileSync(join(SOURCE, name), 'utf8').split('\n'));
  // A style's custom property is followed by a colon, and a decrement follows an operator or a bracket.
  expect(lines.filter((line) => /(?<![-([]|= )--[a-z][a-z\d-]+(?![a-z\d-]|':)/.test(line))).toEqual([]);
});
