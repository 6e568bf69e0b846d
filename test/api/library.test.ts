import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { NamedDeclaration, Node } from 'typescript';
import { expect, test } from 'vitest';
import * as fit from '../../src/fit/index.ts';
import * as main from '../../src/index.ts';
import * as node from '../../src/node/index.ts';
import { ROOT } from '../support/cli.ts';
import { expectReport } from './report.ts';

const ts = createRequire(import.meta.url)('typescript') as typeof import('typescript');
const DIST = join(ROOT, 'dist');
const ENTRIES = { index: 'epiloom', fit: 'epiloom/fit', node: 'epiloom/node' };

const files = readdirSync(DIST)
  .filter((name) => name.endsWith('.d.ts') && name !== 'scenario.d.ts')
  .map((name) =>
    ts.createSourceFile(name, readFileSync(join(DIST, name), 'utf8'), ts.ScriptTarget.Latest, true),
  );
const nameOf = (node: Node): string =>
  (ts.isVariableStatement(node)
    ? node.declarationList.declarations[0]
    : (node as NamedDeclaration)
  ).name?.getText() ?? '';
const declarations = files
  .flatMap((file) => file.statements.filter(nameOf))
  .sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));

const exportsOf = (entry: string): string[] =>
  files
    .find(({ fileName }) => fileName === `${entry}.d.ts`)!
    .statements.filter(ts.isExportDeclaration)
    .flatMap(({ exportClause }) =>
      exportClause && ts.isNamedExports(exportClause) ? exportClause.elements : [],
    )
    .map(({ name }) => name.text)
    .sort();
const within = (node: Node): Node[] => [node, ...node.getChildren().flatMap(within)];

test('the exports and their types are as reported', async () => {
  const exported = Object.entries(ENTRIES).map(([entry, specifier]) =>
    [`${specifier} exports`, ...exportsOf(entry).map((name) => `  ${name}`), ''].join('\n'),
  );
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const printed = declarations.map((node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()),
  );
  await expectReport('library', [...exported, ...printed]);
});

test('every type of an argument, a result or a field can be imported', () => {
  const [declared, exported] = [declarations.map(nameOf), Object.keys(ENTRIES).flatMap(exportsOf)];
  const used = declarations
    .flatMap(within)
    .filter((node) => ts.isTypeReferenceNode(node) && !ts.isExpressionWithTypeArguments(node.parent))
    .map((node) => node.getFirstToken()!.getText())
    .filter((name) => declared.includes(name));
  expect(used).toContain('Theory');
  expect(used.filter((name) => !exported.includes(name))).toEqual([]);
});

test('options are in camelCase, and results in snake_case', () => {
  const misnamed = declarations.flatMap((node) => {
    const wrong = /(Options|^Progress)$/.test(nameOf(node)) ? /_/ : /[A-Z]/;
    const keys = within(node).filter(ts.isPropertySignature).map(nameOf);
    return keys.filter((key) => wrong.test(key)).map((key) => `${nameOf(node)}.${key}`);
  });
  expect(misnamed).toEqual([]);
});

test('every published declaration and field has a comment', () => {
  const isBare = (node: Node): boolean =>
    !node.getFullText().slice(0, node.getLeadingTriviaWidth()).includes('/**');
  const bare = declarations.flatMap((node) => {
    const members = ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node) ? [...node.members] : [];
    return [
      ...(isBare(node) && !ts.isVariableStatement(node) ? [nameOf(node)] : []),
      ...members.filter(isBare).map((member) => `${nameOf(node)}.${nameOf(member)}`),
    ];
  });
  expect(declarations.length).toBeGreaterThan(50);
  expect(bare).toEqual([]);
});

test('the manual lists every function and class of every entry', () => {
  const manual = readFileSync(join(ROOT, 'docs', 'library.md'), 'utf8');
  for (const name of Object.keys({ ...main, ...fit, ...node }))
    expect(manual).toMatch(new RegExp(`^\\| \`${name}\\b`, 'm'));
});

test('the keys of a scenario are as reported', async () => {
  const text = readFileSync(join(DIST, 'scenario.d.ts'), 'utf8');
  for (const key of Object.keys(main.scenarioJsonSchema().properties!)) expect(text).toContain(`\n  ${key}`);
  await expectReport(
    'scenario',
    text.split('\n').filter((line) => !line.includes('/**')),
  );
});

test('a fit takes its place by name, and adds places up only when asked', async () => {
  const rows = Array.from({ length: 28 }, (_, day) => `2021-02-${String(day + 1).padStart(2, '0')}`).flatMap(
    (date) => [`${date},North,10`, `${date},South,200`],
  );
  const dataset = await fit.readDataset([
    { name: 'a.csv', content: `date,state,new_cases\n${rows.join('\n')}` },
  ]);
  const casesIn = (place?: string) =>
    fit.fitRt(dataset, { place, serialInterval: { mean: 4, sd: 2 } }).windows.at(-1)!.cases;
  expect([casesIn('South'), casesIn('total')]).toEqual([1400, 1470]);
  for (const attempt of [() => casesIn(), () => fit.fitEpochs(dataset), () => fit.forecast(dataset)])
    expect(attempt).toThrow(/2 places\n.*the option "place", such as "North" or "South"/);
});
