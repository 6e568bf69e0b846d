import { capitalised, countOf, formatBytes } from '../../base/format.ts';
import { sum } from '../../math/statistics.ts';
import { threadsFor } from '../../node/threads/threads.ts';
import { type Fact, splitFacts } from '../../report/run/facts.ts';
import { nounOf } from '../../report/run/words.ts';
import { printable } from '../../report/text-table.ts';
import { valueAt } from '../../scenario/tree.ts';
import { planFromFlags, type ScenarioFlags } from './flags.ts';
import type { Explanation } from '../../ensemble/result.ts';
import { explain, type Plan } from '../../ensemble/planning/plan.ts';

export async function checkCommand(file: string, flags: ScenarioFlags): Promise<void> {
  const plan = await planFromFlags(file, flags);
  const explanation = explain(plan);
  const { title, cases, memory } = explanation;
  if (flags.json) return console.log(explanationJson(explanation));
  const { common, particular } = splitFacts(cases);
  const threads = threadsFor(plan);
  const replicates = countOf(sum(cases.map((each) => each.replicates)), 'replicate');
  const bytes = formatBytes(Math.max(1e6, threads * memory.per_thread + memory.results));
  const blocks = [
    [`${title}: valid`, ...factLines(common)],
    ...(cases.length > 1 ? caseBlocks(plan, particular) : []),
    [
      `${countOf(cases.length, nounOf(cases))} and ${replicates} in all, in about ${bytes} on ${countOf(threads, 'thread')}.`,
    ],
  ];
  console.log(blocks.map((lines) => lines.map(printable).join('\n')).join('\n\n'));
}

/** The JSON adds is_random and is_proportion, which are internal in the library. */
function explanationJson({ title, cases, warnings, memory }: Explanation): string {
  const described = cases.map(({ isRandom, metrics, ...rest }) => ({
    ...rest,
    hasChance: undefined,
    observed: undefined,
    isUncalibrated: undefined,
    is_random: isRandom,
    metrics: metrics.map(({ isProportion, ...metric }) => ({ ...metric, is_proportion: isProportion })),
  }));
  return JSON.stringify({ version: 1, title, cases: described, warnings, memory }, null, 2);
}

/** The lines for each case: its own facts, and the parameters and first cases in which it differs from the others. */
function caseBlocks({ cases }: Plan, particular: readonly Fact[][]): string[][] {
  const written = cases.map(({ definition }) => {
    const sections = (['parameters', 'initial'] as const).flatMap((section) =>
      Object.entries(definition[section] ?? {}).map(([key, value]): Fact => [
        section === 'initial' ? `Initial ${key}` : key,
        textOf(value),
      ]),
    );
    return new Map(sections);
  });
  const noun = nounOf(cases.map(({ description }) => description));
  const facts = cases.map(({ point, variant, draft }, i) => [
    ...[...written[i]].filter(
      ([key, text]) => !(key in point) && written.some((other) => other.get(key) !== text),
    ),
    // The facts sum up the population and the run, and may read the same after a change within either.
    ...Object.entries(valueAt(draft.data, ['variants', variant ?? '']) ?? {})
      .filter(([path]) => /^(population|run|metrics)\./.test(path))
      .map(([path, value]): Fact => [path, textOf(value)]),
    ...particular[i],
  ]);
  if (facts.every(({ length }) => length === 0))
    return [[`${capitalised(noun)}s`, ...cases.map(({ name }) => `  ${name}`)]];
  return cases.map(({ name }, i) => [
    name,
    ...(facts[i].length > 0 ? factLines(facts[i]) : ['  As above, with nothing added']),
  ]);
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

function factLines(facts: readonly Fact[]): string[] {
  const widest = Math.max(...facts.map(([label]) => label.length));
  return facts.map(([label, text]) => `  ${label.padEnd(widest)}  ${text}`);
}
