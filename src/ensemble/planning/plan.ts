/** Everything that happens before the first replicate: reading, checking and sizing up a scenario. */
import { formatBytes } from '../../base/format.ts';
import {
  fail,
  type Finding,
  findingAt,
  formatProblem,
  type Path,
  type Problem,
  refuse,
} from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { warnOfSlips } from '../../model/slips.ts';
import type { Inputs } from '../../population/inputs.ts';
import { type Case, expandCases } from '../../scenario/cases.ts';
import type { Draft } from '../../scenario/draft.ts';
import type { Override } from '../../scenario/overrides.ts';
import type { Source } from '../../scenario/source.ts';
import type { Tree } from '../../scenario/tree.ts';
import { checkEconomics, economicsSettingsOf } from '../economics/settings.ts';
import { dailyBytes } from '../merging/daily.ts';
import { describeCase, theoryOf } from '../simulation/describe.ts';
import type { Host } from './host.ts';
import { labelsOf, warnOfStrayLabels } from './labels.ts';
import { reportUnused, warnOfEmptyRemovals, warnOfOverruled } from './unused-settings.ts';
import { readInputs } from './read-inputs.ts';
import { snapshotValues } from '../simulation/strata-snapshots.ts';
import type { CaseDescription, Explanation, Provenance, StrataLayout } from '../result.ts';
import { compileSimulation, type Simulation } from '../simulation/simulation.ts';
import { Workspace } from '../simulation/workspace.ts';

export interface PlanRequest {
  readonly source: Source;
  readonly text: string;
  readonly fallbackTitle: string;
  readonly overrides: readonly Override[];
  /** Applied after variants and the sweep. */
  readonly finalOverrides: readonly Override[];
  /** The names of the cases to run; all of them if empty. */
  readonly only: readonly string[];
}

export interface PlannedCase extends Case {
  readonly description: CaseDescription;
  readonly populationKey: string;
  readonly variables: readonly string[];
  /** The columns of a replicate's row that follow the metrics and the burden. */
  readonly extras: readonly string[];
  readonly horizons: readonly number[];
  readonly strata: StrataLayout | undefined;
  readonly effort: number;
}

export interface Plan {
  readonly explanation: Explanation;
  readonly cases: readonly PlannedCase[];
  /** The scenario with its overrides, before variants and the sweep apply. */
  readonly base: Tree;
  /** The variant that the others are compared with. */
  readonly baseline: string | undefined;
  readonly inputs: Inputs;
  readonly provenance: Omit<Provenance, 'threads'>;
  /** Set if only the summary is wanted, which spares the runs that serve the report alone. */
  readonly summaryOnly?: boolean;
}

/** How many cases are under way at once, at most. */
export const MOST_CASES_TOGETHER = 8;
/** For each replicate, while the metrics of its case are sorted and summarised. */
const BYTES_TO_SUMMARISE = 130;

export async function planScenario(request: PlanRequest, host: Host): Promise<Plan> {
  const startedAt = performance.now();
  const {
    cases: all,
    written,
    base,
  } = expandCases(request.source, request.overrides, request.finalOverrides);
  const chosen = choose(all, request.only);
  const warnings = new Map<string, Problem>();
  const note = (problem: Problem): void => {
    const key = formatProblem({ ...problem, fix: undefined });
    if (!warnings.has(key)) warnings.set(key, problem);
  };
  for (const { warnings: found } of [request.source, ...request.overrides, ...request.finalOverrides])
    found?.forEach(note);
  const warner = (draft: Draft) => (finding: Finding) => note(draft.locate(finding));
  const afford = (bytes: number, path: Path, advice: string): void => {
    if (bytes <= host.memoryBytes) return;
    fail(
      path,
      `this needs about ${formatBytes(bytes)} of memory, and ${formatBytes(host.memoryBytes)} is available`,
      advice,
    );
  };
  const { inputs, hashes } = await readInputs(chosen, host, warner);
  const used = new Set<string>();
  const memory = { per_thread: 0, results: 0 };
  let sharedKey: string | undefined;
  // Only the first, as a sweep over large graphs could not keep them all.
  const share = (key: string, bytes: number, make: () => unknown): boolean => {
    if (sharedKey === undefined) {
      inputs.set((sharedKey = key), make());
      memory.results += bytes;
    }
    return key === sharedKey;
  };
  const workspace = new Workspace(afford, share);
  let working = 0;
  const cases = chosen.map((each) =>
    each.draft.locating((): PlannedCase => {
      const simulation = compileSimulation(each.definition, { inputs, workspace, warn: warner(each.draft) });
      const { parameters, simulator, experiment } = simulation;
      simulator.checkEffort?.();
      warnOfSlips(
        each.definition,
        experiment.model,
        experiment.days,
        simulator.strata?.sizes,
        warner(each.draft),
      );
      const economics = economicsSettingsOf(each.definition, simulation);
      const unused = new Set(parameters.unused());
      for (const name of parameters.names()) if (!unused.has(name)) used.add(name);
      const extras = [
        ...experiment.metrics.costs.map(({ name }) => name),
        ...simulator.measures,
        ...[...parameters.drawn.keys()].map((name) => `parameters.${name}`),
      ];
      const description = { ...describeCase(each, simulation), labels: labelsOf(each.definition), economics };
      const bytes = resultBytes(simulation, description.replicates, extras.length);
      working = Math.max(
        working,
        bytes.working * Math.min(chosen.length, MOST_CASES_TOGETHER) +
          BYTES_TO_SUMMARISE * description.replicates,
      );
      memory.per_thread = Math.max(memory.per_thread, simulator.bytes);
      memory.results += bytes.kept;
      const total = memory.per_thread + memory.results + working;
      afford(
        total,
        ['run', bytes.rows > bytes.working ? 'replicates' : 'days'],
        'Lower this, or run fewer variants or settings at once.',
      );
      const variables = [
        ...experiment.variables.map(({ name }) => name),
        ...(description.observed ?? []).map(({ variable }) => variable),
      ];
      const horizons =
        variables.indexOf('new_infections') >= experiment.model.compartments.length
          ? simulation.settings.horizons
          : [];
      return {
        ...each,
        description,
        populationKey: simulator.key,
        variables,
        extras,
        horizons,
        strata: simulator.strata,
        effort: simulator.effort,
      };
    }),
  );
  memory.results += working;
  const repeated = cases.find(({ description }) => description.replicates > 1);
  // If another case is random, the number of replicates is meant for that one.
  if (repeated && !cases.some(({ description }) => description.isRandom)) {
    const cause = 'nothing is random, so every replicate is the same';
    const fix = 'Leave the replicates out, or set run.engine to exact or binomial.';
    warner(repeated.draft)(findingAt(['run', 'replicates'], cause, fix));
  }
  checkEconomics(cases, ({ draft }) => warner(draft));
  if (chosen.length === all.length) warnOfStrayLabels(cases, ({ draft }) => warner(draft));
  warnOfOverruled(chosen, request.overrides, note);
  warnOfEmptyRemovals(chosen, request.overrides, written, note);
  // A parameter may be there for a case that is not being run.
  if (chosen.length === all.length)
    for (const { draft } of cases) reportUnused(draft, written, used, warner(draft));
  return {
    explanation: {
      title: chosen[0].definition.title ?? request.fallbackTitle,
      cases: cases.map(({ description }) => description),
      warnings: [...warnings.values()],
      memory,
    },
    cases,
    base: base.data,
    baseline: all[0].variant,
    inputs,
    provenance: {
      text: request.text,
      overrides: [...request.overrides, ...request.finalOverrides].map(
        ({ key, data }) => `${key}=${JSON.stringify(data)}`,
      ),
      resolved: cases.map(({ name, definition, description: { engine, replicates, seed } }) => ({
        name,
        scenario: { version: 1, ...definition, run: { ...definition.run, engine, replicates, seed } },
      })),
      inputs: hashes,
      seconds: { preparing: (performance.now() - startedAt) / 1000, simulating: 0 },
    },
  };
}

/** The plan's explanation, with the theory that a run works out along with its first replicate. */
export function explain({ explanation, cases, inputs }: Plan): Explanation {
  const context = { inputs, workspace: new Workspace() };
  const described = cases.map(({ description, definition, draft }) => ({
    ...description,
    theory: draft.locating(() => theoryOf(compileSimulation(definition, context))),
  }));
  return { ...explanation, cases: described };
}

/** A name picks a case, or every case of a variant. */
function choose(cases: readonly Case[], only: readonly string[]): readonly Case[] {
  const squeezed = (name = ''): string => name.replace(/\s/g, '');
  const matches = (each: Case, wanted: string): boolean =>
    [each.name, each.variant].some((name) => name && squeezed(name) === squeezed(wanted));
  const unknown = only.find((wanted) => !cases.some((each) => matches(each, wanted)));
  if (unknown !== undefined)
    refuse(
      `there is no variant or setting "${unknown}"`,
      suggest(
        unknown,
        cases.map(({ name }) => name),
      ),
    );
  return only.length === 0 ? cases : cases.filter((each) => only.some((wanted) => matches(each, wanted)));
}

function resultBytes(
  { experiment, settings, simulator: { strata } }: Simulation,
  replicates: number,
  extras: number,
): { rows: number; kept: number; working: number } {
  const { kept, working } = dailyBytes(experiment.variables.length * (experiment.days + 1), replicates);
  const rows =
    8 *
    replicates *
    (experiment.metrics.list.length + experiment.metrics.burden.length + extras + settings.horizons.length);
  const snapshots = snapshotValues(strata, experiment.model.compartments.length);
  return {
    rows,
    kept: kept + rows + 16 * snapshots,
    working: working + snapshots * (replicates > 1 ? 120 : 16),
  };
}
