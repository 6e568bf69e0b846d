import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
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
