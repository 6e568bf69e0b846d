/** Just enough Markdown to test the manual. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/cli.ts';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : [])),
];

export interface Block {
  language: string;
  code: string;
  line: number;
  /** The HTML comment just above it, if there is one. */
  note: string;
}

const FENCE = /^(?:<!-- (.*) -->\n+)?```(.*)\n([^]*?)^```$/gm;

export function readPage(page: string): string {
  return readFileSync(join(ROOT, page), 'utf8').replaceAll('\r\n', '\n');
}

export function blocksOf(text: string): Block[] {
  return [...text.matchAll(FENCE)].map(({ 1: note = '', 2: language, 3: code, index }) => ({
    language,
    code,
    note,
    line: text.slice(0, index).split('\n').length,
  }));
}

export function linksOf(text: string): string[] {
  const prose = text.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => target);
}

/** As GitHub makes them from headings. */
export function anchorsOf(text: string): string[] {
  const slugs = [...text.replace(FENCE, '').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, i) => {
    const earlier = slugs.slice(0, i).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

/** The cells of each table in a section, without the header. */
export function tablesUnder(heading: string, text: string): string[][][] {
  const [section] = text.split(`# ${heading}\n`)[1].split('\n#');
  return [...section.matchAll(/(?:^\|.*\n)+/gm)].map(([table]) =>
    table
      .split('\n')
      .slice(2, -1)
      .map((row) =>
        row
          .split('|')
          .slice(1, -1)
          .map((cell) => cell.trim()),
      ),
  );
}
