import fs, { readdirSync, readFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeFolder } from '../../../src/node/results/folder.ts';
import { temporaryFolder } from '../../support/cli.ts';

const names = ['a.txt', 'b.txt'];

function* failing(): Generator<string> {
  yield 'half';
  throw new Error('disk full');
}

test('a failure while writing leaves earlier results whole, and nothing new', async () => {
  const parent = temporaryFolder({ 'old/a.txt': 'old' });
  for (const name of ['old', 'new']) {
    const files = new Map<string, Iterable<string>>([
      ['a.txt', ['new']],
      ['b.txt', failing()],
    ]);
    await expect(writeFolder({ folder: join(parent, name), names, overwrite: true }, files)).rejects.toThrow(
      'disk full',
    );
  }
  expect(readdirSync(parent, { recursive: true })).toEqual(['old', join('old', 'a.txt')]);
  expect(readFileSync(join(parent, 'old', 'a.txt'), 'utf8')).toBe('old');
});

test('two runs that finish together keep both results', async () => {
  const folder = join(temporaryFolder(), 'out');
  const written = await Promise.all(
    ['one', 'two'].map((text) =>
      writeFolder({ folder, names, overwrite: false }, new Map([['a.txt', [text]]])),
    ),
  );
  expect(written.map((each) => readFileSync(join(each, 'a.txt'), 'utf8'))).toEqual(['one', 'two']);
});

/** By path, the text of every file in a folder. */
function contentsOf(folder: string): Record<string, string> {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.txt'),
  );
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

const NEW = new Map(names.map((name) => [name, ['new']]));
const BOTH = {
  ...{ 'a.txt': 'old', 'b.txt': 'old' },
  ...Object.fromEntries(names.map((name) => [join('new-results', name), 'new'])),
};

test.for([1, 2, 3, 4])(
  'if move %d of a replacement fails, as for a table open in Excel, both sets stay whole',
  async (failing) => {
    const folder = temporaryFolder({ 'a.txt': 'old', 'b.txt': 'old' });
    const { renameSync } = fs;
    let moves = 0;
    const spy = vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      if (++moves === failing)
        throw Object.assign(new Error(), { code: 'EBUSY', syscall: 'rename', path: from });
      renameSync(from, to);
    });
    syncBuiltinESMExports();
    onTestFinished(() => {
      spy.mockRestore();
      syncBuiltinESMExports();
    });
    await expect(writeFolder({ folder, names, overwrite: true }, NEW)).rejects.toThrow(
      /is open in another program\n.*the new ones are in .*new-results/,
    );
    expect([contentsOf(folder), readdirSync(folder)]).toEqual([BOTH, [...names, 'new-results']]);
  },
);

test('a replacement leaves nothing of the earlier results, and never takes a folder for one', async () => {
  const folder = temporaryFolder({ 'a.txt': 'old', 'c.txt': 'old', 'own.txt': 'own', 'd/own.txt': 'own' });
  await writeFolder({ folder, names: [...names, 'c.txt'], overwrite: true }, NEW);
  const after = { 'a.txt': 'new', 'b.txt': 'new', 'own.txt': 'own', [join('d', 'own.txt')]: 'own' };
  expect(contentsOf(folder)).toEqual(after);
  await expect(writeFolder({ folder, names: [...names, 'd'], overwrite: true }, NEW)).rejects.toThrow(
    'd is a folder',
  );
  expect(contentsOf(folder)).toMatchObject(after);
});
