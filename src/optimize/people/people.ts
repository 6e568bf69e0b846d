/** Whom to vaccinate or isolate on a network. */
import { countOf } from '../../base/format.ts';
import { mention, type Problem } from '../../base/problem.ts';
import { summarise } from '../../ensemble/merging/summarise.ts';
import { Random } from '../../math/random.ts';
import { expandCases } from '../../scenario/cases.ts';
import { type Goal, refuseUndefined, unusedName } from '../goal.ts';
import { type Answer, draftWith, evaluateOnFreshSeeds } from '../final-evaluation.ts';
import { affordable, type Question } from '../question.ts';
import type { BestPeople } from '../result.ts';
import { runTrials } from '../trials.ts';
import { chooseByDominators } from './by-dominators.ts';
import { chooseBySimulation, type Costs } from './by-simulation.ts';
import { type Cohort, cohortOf } from './cohort.ts';
import { obstacleTo } from './exactness.ts';
import { contactsOf, distancesOf, type Rules, rulesFor } from './rules.ts';

type List = readonly number[];

/** The shares of the budget at which lists are also run, on fewer replicates. */
const PART_BUDGETS = [0.25, 0.5, 0.75];

export async function bestPeople(question: Question, goal: Goal): Promise<Answer<BestPeople>> {
  const { subject, simulation, workers, onStatus } = question;
  const { seed } = simulation.settings;
  const cohort = cohortOf(question);
  const { network, graph, budget, protection } = cohort;
  const { model, interventions = {}, population } = subject.definition;
  const action = protection.type === 'move' ? 'vaccinate' : 'isolate';
  const taken = [...model.compartments, ...Object.keys({ ...model.transitions, ...interventions })];
  const name = unusedName(action === 'vaccinate' ? 'vaccination' : 'shielding', taken);
  const labelsOf = (list: List): (string | number)[] => list.map((node) => network.labels?.[node] ?? node);
  // A generated graph gets a seed of its own, so that the list keeps its meaning under any other run.seed.
  const isLoose =
    population.type === 'network' && !('file' in population.graph) && population.graph.seed === undefined;
  const changesFor = (list: List): Record<string, unknown> => ({
    ...(isLoose && { 'population.graph.fixed': null, 'population.graph.seed': seed }),
    [`interventions.${name}`]: { ...protection, nodes: labelsOf(list) },
  });
  const measure: Costs = async (lists, first, count) => {
    const candidates = lists.map((list) => ({
      ...expandCases(draftWith(question, goal, changesFor(list))).cases[0],
      name: 'a list of people',
    }));
    return (await runTrials(workers, subject, candidates, first, count)).map(
      (columns) => columns[goal.objective.metric],
    );
  };

  const distances = distancesOf(cohort);
  const rules = rulesFor(cohort, distances, new Random().restart(seed, 0, 'simple choices'));
  const { list, search } = await choose(question, goal, cohort, rules, measure);
  const rivals = (Object.entries(rules) as [string, List][]).map(([rule, order]): [string, List] => [
    rule,
    order.slice(0, budget),
  ]);
  const replicates = simulation.settings.replicates ?? affordable(question, 5e6, 100, 2000);
  const { summary, ...evaluation } = await evaluateOnFreshSeeds(question, goal, {
    comment: `The variant "best" ${action}s the ${countOf(budget, 'person', 'people')} chosen.`,
    changes: changesFor(list),
    variants: {
      nobody: { [`interventions.${name}`]: null },
      best: {},
      ...Object.fromEntries(
        rivals.map(([rule, own]) => [rule, { [`interventions.${name}.nodes`]: labelsOf(own) }]),
      ),
    },
    replicates,
  });

  const { metric } = goal.objective;
  if (summary.cases.every(({ metrics }) => metrics[metric].n === 0)) refuseUndefined(goal, 'with any list');

  onStatus?.('Trying smaller budgets');
  const parts = [...new Set(PART_BUDGETS.map((share) => Math.round(share * budget)))].filter(
    (part) => part > 0 && part < budget,
  );
  const budgets: BestPeople['budgets'] = {};
  for (const [i, [rule, own]] of [['best', list] as const, ...rivals].entries()) {
    const values = await measure(
      parts.map((part) => own.slice(0, part)),
      1,
      Math.min(replicates, affordable(question, 1e6, 40, 500)),
    );
    const isProportion = goal.proportions.has(metric);
    budgets[rule] = [
      { budget: 0, objective: summary.cases[0].metrics[metric] },
      ...parts.map((part, j) => ({ budget: part, objective: summarise(values[j], { isProportion }) })),
      { budget, objective: summary.cases[i + 1].metrics[metric] },
    ];
  }
  const people = list.map((node) => ({
    person: network.labels?.[node] ?? String(node),
    contacts: contactsOf(graph, node),
    distance: distances[node] < Infinity ? distances[node] : null,
    group:
      graph.groupOf && !network.people.areDrawn
        ? network.people.dimensions.nameOf(graph.groupOf[node])
        : undefined,
  }));
  const warnings = [...summary.warnings, ...doubtsAbout(cohort, summary.cases)];
  return {
    ...evaluation,
    optimum: { ...summary, warnings, kind: 'people', action, people, budgets, search },
  };
}

async function choose(
  question: Question,
  goal: Goal,
  cohort: Cohort,
  rules: Rules,
  measure: Costs,
): Promise<{ list: List; search: BestPeople['search'] }> {
  const random = new Random().restart(question.simulation.settings.seed, 0, 'optimize');
  const obstacle = obstacleTo(question, goal, cohort);
  // Where sampled outbreaks are not exact, they still suggest where to start.
  const {
    lists,
    ranking,
    isOverInTime,
    samples: drawn,
  } = chooseByDominators(question, cohort, rules, random);
  const reason = obstacle ?? (isOverInTime ? undefined : 'outbreaks are still spreading on the last day');
  if (!reason) return { list: lists[0], search: { method: 'dominators', samples: drawn } };

  const orders = [ranking, rules.highest_degree, ...(rules.ring ? [rules.ring] : [])];
  const pool = [
    ...new Set([...lists[0], ...ranking.flatMap((_, rank) => orders.map((order) => order[rank]))]),
  ];
  const samples = question.samples ?? affordable(question, 1e7, 200, 2000);
  const costs: Costs = async (...what) =>
    (await measure(...what)).map((values) => values.map((value) => goal.sign * value));
  const list = await chooseBySimulation(costs, { starts: lists, pool, samples }, random, question.onStatus);
  return { list, search: { method: 'simulation', reason, samples } };
}

function doubtsAbout({ network, firstCases }: Cohort, cases: BestPeople['cases']): Problem[] {
  const doubts: Problem[] = [];
  if (!network.fixed)
    doubts.push({
      cause:
        'the graph would be new in each replicate, so people were chosen on the one that this seed gives',
      fix: 'Set population.graph.fixed to true. The list says nothing about other graphs.',
    });
  if (firstCases.length === 0)
    doubts.push({
      cause:
        'no first cases are named, so the list is for an outbreak that starts anywhere, and there is no ring to compare',
      fix: 'If you know them, name them under "initial", as in {nodes: [a, b]}.',
    });
  if (cases.every(({ gain_of_best: gain }) => !gain || (gain.mean === 0 && !gain.sd)))
    doubts.push({
      cause: 'no list makes any difference to the objective',
      fix: 'Check that there is an outbreak, and that people are protected before it ends.',
    });
  for (const { name, gain_of_best } of cases)
    if ((gain_of_best?.ci95?.[1] ?? 0) < 0)
      doubts.push({
        cause: `on fresh seeds, "${name}" did better than the list chosen`,
        fix: `Use that variant, or raise ${mention('samples')}.`,
      });
  return doubts;
}
