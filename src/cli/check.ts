import { countOf, formatBytes } from '../base/format.ts';
import { sum } from '../math/statistics.ts';
import { threadsFor } from '../node/threads.ts';
import { type Fact, splitFacts } from '../report/facts.ts';
import { printable } from '../report/text-table.ts';
import { planFromFlags, type ScenarioFlags } from './scenario-flags.ts';
import { explain } from '../ensemble/plan.ts';

export async function checkCommand(file: string, flags: ScenarioFlags): Promise<void> {
  const plan = await planFromFlags(file, flags);
  const explanation = explain(plan);
  const { title, cases, memory } = explanation;
  if (flags.json) return console.log(JSON.stringify({ version: 1, ...explanation }, null, 2));
  const { common, particular } = splitFacts(cases);
  const threads = threadsFor(plan);
  const replicates = countOf(sum(cases.map((each) => each.replicates)), 'replicate');
  const bytes = formatBytes(Math.max(1e6, threads * memory.perThread + memory.results));
  const blocks = [
    [`${title}: valid`, ...factLines(common)],
    ...(cases.length > 1 ? cases.map(({ name }, i) => [name, ...factLines(particular[i])]) : []),
    [
      `${countOf(cases.length, 'case')} and ${replicates} in all, in about ${bytes} on ${countOf(threads, 'thread')}.`,
    ],
  ];
  console.log(blocks.map((lines) => lines.map(printable).join('\n')).join('\n\n'));
}

export function factLines(facts: readonly Fact[]): string[] {
  const widest = Math.max(...facts.map(([label]) => label.length));
  return facts.map(([label, text]) => `  ${label.padEnd(widest)}  ${text}`);
}
