import { formatNumber } from '../../base/format.ts';
import type { Answer } from '../../optimize/final-evaluation.ts';
import type { BestPeople } from '../../optimize/result.ts';
import { figures, htmlTable, opening, pageOf, type Section, warningNote } from '../html.ts';
import { markup } from '../markup.ts';
import { budgetChart, infectedChart, profileCharts } from './charts.ts';
import { effectTexts, freshNote, headline, methodText, outcomeTables, peopleTable } from './tables.ts';

/** A longer list is folded away, so that the figures stay in sight. */
const MOST_PEOPLE_SHOWN = 12;

export function optimumPage(answer: Answer, document: Document): string {
  const { optimum, scenario } = answer;
  const isPeople = optimum.kind === 'people';
  const findings = [
    headline(answer, true),
    ...effectTexts(answer),
    `${methodText(optimum)} ${freshNote(answer)}`,
  ];
  const charts = isPeople
    ? [budgetChart(document, answer, optimum)]
    : profileCharts(document, answer, optimum);
  const [leading, ...others] = [...charts, ...infectedChart(document, answer)];
  const sections = [
    opening(findings, leading),
    isPeople ? peopleSection(optimum) : undefined,
    others.length > 0 ? { title: 'Charts', content: figures(others) } : undefined,
    ...outcomeTables(answer).map((table) => ({ title: table.title, content: htmlTable(table) })),
    {
      title: 'The scenario',
      content: markup`<p>Running it gives the figures above.</p><pre>${scenario}</pre>`,
    },
  ];
  return pageOf(
    optimum.title,
    optimum.warnings.map(warningNote),
    sections,
    'These figures are simulated, and hold as far as the scenario does.',
  );
}

function peopleSection(optimum: BestPeople): Section {
  const { people } = optimum;
  const table = peopleTable(optimum);
  if (people.length <= MOST_PEOPLE_SHOWN) return { title: table.title, content: htmlTable(table) };
  const first = people.slice(0, MOST_PEOPLE_SHOWN).map(({ person }) => person);
  return {
    title: table.title,
    content: markup`<p>${first.join(', ')} and ${formatNumber(people.length - first.length)} more.</p><details><summary>The whole list</summary>${htmlTable(table)}</details>`,
  };
}
