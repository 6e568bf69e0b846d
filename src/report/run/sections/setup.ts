/** The sections that say what was simulated. */
import type { Provenance } from '../../../ensemble/result.ts';
import { degreeCharts } from '../../charts/degrees.ts';
import { modelDiagram } from '../../charts/diagram.ts';
import { splitFacts } from '../facts.ts';
import { factList, figures, type Section } from '../../html.ts';
import { markup } from '../../markup.ts';
import { nounFor } from '../words.ts';
import type { Drawing } from './shared.ts';

/** Beyond this, a diagram is a tangle and slow to lay out. */
const MOST_ARROWS = 80;

function distinctBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[] {
  const keys = items.map((item) => JSON.stringify(keyOf(item)));
  return items.filter((_, i) => keys.indexOf(keys[i]) === i);
}

export function modelSection({ cases }: Drawing): Section {
  const descriptions = cases.map(({ description }) => description);
  const shapes = distinctBy(descriptions, ({ compartments, transitions }) => [
    compartments,
    transitions.map(({ from, to, by }) => [from, to.length, by]),
  ]);
  const valuesDiffer = distinctBy(descriptions, ({ transitions }) => transitions).length > 1;
  const diagrams = shapes
    .filter(({ transitions }) => transitions.flatMap(({ to }) => to).length <= MOST_ARROWS)
    .map((description) =>
      modelDiagram(description, valuesDiffer ? `With the values of ${description.name}.` : undefined),
    );
  const { common, particular } = splitFacts(descriptions);
  const differences = cases.map(
    ({ name }, i) => particular[i].length > 0 && markup`<h3>${name}</h3>${factList(particular[i])}`,
  );
  const details =
    differences.some(Boolean) &&
    markup`<details><summary>What differs between the ${nounFor(cases)}s</summary>${differences}</details>`;
  return { title: 'Model', content: [figures(diagrams), factList(common), details] };
}

export function networkSection({ document, cases }: Drawing): Section | undefined {
  const networks = distinctBy(cases, ({ specimen }) => specimen.graph);
  const charts = networks.flatMap(({ name, specimen: { graph } }) =>
    graph
      ? degreeCharts(document, networks.length > 1 ? `Degrees: ${name}` : 'Degree distribution', graph)
      : [],
  );
  if (charts.length === 0) return undefined;
  return { title: 'Network', content: [markup`<p>The graph of the first replicate.</p>`, figures(charts)] };
}

export function scenarioSection({
  provenance: { text, overrides, inputs },
}: {
  provenance: Pick<Provenance, 'text' | 'overrides' | 'inputs'>;
}): Section {
  const facts = [
    ...overrides.map((override) => ['Override', override] as const),
    ...inputs.map(({ file, sha256 }) => [file, `SHA-256 ${sha256}`] as const),
  ];
  return { title: 'Scenario', content: [markup`<pre>${text}</pre>`, factList(facts)] };
}
