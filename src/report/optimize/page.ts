import { formatProblem } from '../../base/problem.ts';
import type { Answer } from '../../optimize/judge.ts';
import { figures, htmlTable, pageOf } from '../html.ts';
import { markup } from '../markup.ts';
import { budgetChart, infectedChart, profileCharts } from './charts.ts';
import { freshNote, headline, methodText, outcomeTables, peopleTable } from './tables.ts';

export function optimumPage(answer: Answer, document: Document): string {
  const { optimum, scenario } = answer;
  const isPeople = optimum.kind === 'people';
  const lead = [
    markup`<p><strong>${headline(answer)}</strong></p><p>${methodText(optimum)} ${freshNote(answer)}</p>`,
    optimum.warnings.map((warning) => markup`<pre class="warning">Warning: ${formatProblem(warning)}</pre>`),
  ];
  const charts = isPeople
    ? [budgetChart(document, answer, optimum)]
    : profileCharts(document, answer, optimum);
  const sections = [
    { title: 'Charts', content: figures([...charts, ...infectedChart(document, answer)]) },
    ...outcomeTables(answer).map((table) => ({ title: table.title, content: htmlTable(table) })),
    isPeople ? { title: `Whom to ${optimum.action}`, content: htmlTable(peopleTable(optimum)) } : undefined,
    {
      title: 'The scenario',
      content: markup`<p>Running it gives the figures above.</p><pre>${scenario}</pre>`,
    },
  ];
  return pageOf(
    optimum.title,
    lead,
    sections,
    'These figures are simulated, and hold as far as the scenario does.',
  );
}
