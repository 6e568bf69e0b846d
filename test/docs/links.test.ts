import { existsSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cli.ts';
import { anchorsOf, linksOf, PAGES, readPage } from './markdown.ts';

function localLinksOf(page: string): { link: string; path: string; anchor?: string }[] {
  return linksOf(readPage(page))
    .filter((link) => !/^https?:/.test(link))
    .map((link) => {
      const [file, anchor] = link.split('#');
      return { link, path: file ? posix.join(posix.dirname(page), file) : page, anchor };
    });
}

test.for(PAGES)('every link in %s leads to a file, and to a heading in it', (page) => {
  const broken = localLinksOf(page).filter(
    ({ path, anchor }) =>
      !existsSync(join(ROOT, path)) || (anchor !== undefined && !anchorsOf(readPage(path)).includes(anchor)),
  );
  expect(broken.map(({ link }) => link)).toEqual([]);
});

test('the README leads to every page, and every picture is shown', () => {
  const fromReadme = localLinksOf('README.md').map(({ path }) => path);
  const fromAny = PAGES.flatMap(localLinksOf).map(({ path }) => path);
  const lost = readdirSync(join(ROOT, 'docs'))
    .map((name) => `docs/${name}`)
    .filter((path) => !(path.endsWith('.md') ? fromReadme : fromAny).includes(path));
  expect(lost).toEqual([]);
});
