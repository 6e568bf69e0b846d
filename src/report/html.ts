/** The parts that every report page is made of. */
import { formatProblem, type Problem } from '../base/problem.ts';
import { VERSION } from '../base/version.ts';
import { type Chart, HALF_WIDTH } from './charts/chart.ts';
import type { Cell, Table } from './estimates.ts';
import type { Fact } from './run/facts.ts';
import { type Content, Markup, markup } from './markup.ts';
import { DOWNLOAD_SCRIPT, STYLE } from './style.ts';

export interface Section {
  readonly title: string;
  readonly content: Content;
}

export function pageOf(
  title: string,
  lead: Content,
  sections: readonly (Section | undefined)[],
  footer: string,
): string {
  const present = sections.filter((section) => section !== undefined);
  const anchor = ({ title: heading }: Section): string => heading.toLowerCase().replace(/\W+/g, '-');
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header><h1>${title}</h1>${lead}
<nav>${present.map((section) => markup`<a href="#${anchor(section)}">${section.title}</a>`)}</nav></header>
<main>${present.map((section) => markup`<section id="${anchor(section)}"><h2>${section.title}</h2>${section.content}</section>\n`)}</main>
<footer>${footer} Made with Epiloom ${VERSION}.</footer>
${new Markup(`<script>${DOWNLOAD_SCRIPT}</script>`)}
</body>
</html>
`.text;
}

/** The sections of a page that `pageOf` made, to show inside another. No text can hold these tags unescaped. */
export function sectionsIn(page: string): string[] {
  return page.match(/<section id=.*?<\/section>/gs) ?? [];
}

/** Without its line and excerpt, as the reader may not have the file. */
export function warningNote({ cause, fix, place }: Problem): Markup {
  const text = formatProblem({ cause, place: { path: place?.path ?? place?.file } });
  return markup`<p class="warning">Warning: ${text}. ${fix}</p>`;
}

export function figures(charts: readonly Chart[]): Markup {
  const each = charts.map(
    ({ svg, width, title, isAnimated }) =>
      markup`<figure class="${width > 1.15 * HALF_WIDTH ? 'wide' : 'half'}">${svg}<button type="button" data-name="${title}" aria-label="Download ${title} as ${isAnimated ? 'GIF' : 'SVG'}">${isAnimated ? 'GIF' : 'SVG'}</button></figure>\n`,
  );
  return markup`<div class="figures">${each}</div>`;
}

/** The first section of a page: a few paragraphs beside the chart that shows them. The last says how sure they are. */
export function opening(paragraphs: readonly string[], chart: Chart | undefined): Section {
  const text = paragraphs.map((paragraph) => markup`<p>${paragraph}</p>`);
  const content = markup`<div class="findings"><div class="words">${text}</div>${chart && figures([chart])}</div>`;
  return { title: 'Findings', content };
}

export function htmlTable({ note, columns, rows }: Table): Markup {
  const inner = ({ text, detail }: Cell): Markup =>
    markup`${text}${detail && markup`<small>${detail}</small>`}`;
  // With many columns, remarks go on lines of their own and headings without a space may break at underscores.
  const lines = ({ text, detail }: Cell): Markup =>
    markup`${text}${detail?.split(/, (?=n =|SD|(?:better|worse|lower|higher|same|yes to no) in )/).map((part) => markup`<small>${part}</small>`)}`;
  const breakable = (heading: string): Content =>
    columns.length > 5 && !heading.includes(' ')
      ? heading.split(/(?<=_)/).map((part, i) => markup`${i > 0 && markup`<wbr>`}${part}`)
      : heading;
  const body = rows.map(
    ([label, ...cells]) =>
      markup`<tr><th scope="row">${inner(label)}</th>${cells.map((cell) => markup`<td>${lines(cell)}</td>`)}</tr>\n`,
  );
  const head = columns.map((column) =>
    column ? markup`<th scope="col">${breakable(column)}</th>` : markup`<td></td>`,
  );
  return markup`${note && markup`<p>${note}</p>`}<div class="scroll" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function factList(facts: readonly Fact[]): Markup {
  return markup`<dl>${facts.map(([label, text]) => markup`<dt>${label}</dt><dd>${text}</dd>`)}</dl>`;
}
