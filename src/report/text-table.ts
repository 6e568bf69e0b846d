import type { Cell, Table } from './estimates.ts';

const GAP = '   ';

/** A table as plain text. Columns that do not fit in `width` continue in a further block. */
export function textTable({ title, note, columns, rows }: Table, width: number): string {
  const grid = columns.map((heading, column) => {
    const cells = rows.map((cells) => cells[column]);
    const lines = column === 0 ? cells.map(({ text, key }) => key ?? text) : alignEstimates(cells);
    const all = [heading, ...lines].map(printable);
    const widest = Math.max(...all.map(({ length }) => length));
    return all.map((line) => line.padEnd(widest));
  });
  const [labels, ...rest] = grid;
  const blocks: string[][][] = [];
  let used = Infinity;
  for (const column of rest) {
    const needed = GAP.length + column[0].length;
    if (used + needed > width) {
      blocks.push([labels]);
      used = labels[0].length;
    }
    blocks[blocks.length - 1].push(column);
    used += needed;
  }
  const text = blocks.map((block) =>
    labels
      .map((_, line) =>
        block
          .map((column) => column[line])
          .join(GAP)
          .trimEnd(),
      )
      .join('\n'),
  );
  return `${wrappedText(note ? `${title}. ${note}` : title, width)}\n\n${text.join('\n\n')}\n`;
}

/** A paragraph, broken between words. */
export function wrappedText(text: string, width: number): string {
  const lines: string[] = [];
  for (const word of printable(text).split(' ')) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + word.length <= width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines.join('\n');
}

function alignEstimates(cells: readonly Cell[]): string[] {
  const widest = Math.max(...cells.map(({ text }) => text.length));
  return cells.map(({ text, detail }) => text.padStart(widest) + (detail ? ` (${detail})` : ''));
}

/** Names come from users, and a terminal would obey control characters in them. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
