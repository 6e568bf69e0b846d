/** From a scenario and its overrides to the checked definition of every case. */
import { formatNumber } from '../base/format.ts';
import { LIMITS } from '../base/limits.ts';
import { fail, type Path } from '../base/problem.ts';
import { withoutAbsent } from './absent-interventions.ts';
import { Draft } from './draft.ts';
import { exceptingChanges } from './draws.ts';
import { applyOverride, type Override, pathOf } from './overrides.ts';
import { checkPresetParameters, expandPreset } from './presets.ts';
import { casesSchema, type Definition, FORMAT_VERSION, scenarioSchema } from './schema/scenario.ts';
import { validate } from './schema/validate.ts';
import type { Source } from './source.ts';
import { isMap } from './tree.ts';
import { withWeekdayParameters } from './weekdays.ts';

export interface Case {
  readonly name: string;
  readonly variant?: string;
  /** The swept values, as written. */
  readonly point: Readonly<Record<string, string>>;
  /** What its variant replaces. */
  readonly changes: readonly Change[];
  readonly definition: Definition;
  /** As they were written, where the definition has 0 for the interventions of other variants. */
  readonly metrics?: Definition['metrics'];
  readonly draft: Draft;
}

export interface Cases {
  readonly cases: readonly Case[];
  /** The scenario as written, before any override. */
  readonly written: Draft;
  /** With the overrides, before variants and the sweep apply. */
  readonly base: Draft;
}

interface Change {
  readonly key: string;
  readonly value: unknown;
  readonly origin: Path;
}

/** `overrides` edit the scenario before variants and the sweep apply; `finalOverrides` come after them. */
export function expandCases(
  source: Source,
  overrides: readonly Override[] = [],
  finalOverrides: readonly Override[] = [],
): Cases {
  const written = openDraft(source);
  const base = overrides.reduce(applyOverride, written);
  const { points, variants } = base.locating(() => readCases(base));
  const change = (draft: Draft, { key, value, origin }: Change): Draft =>
    draft.override(pathOf(key, draft), value, (site) =>
      base.placeOf({ ...site, path: [...origin, ...site.path] }),
    );
  const cases = points.flatMap((point) =>
    variants.map(({ variant, changes }): Case => {
      const draft = finalOverrides.reduce(applyOverride, [...changes, ...point].reduce(change, base));
      const values = point.map(({ key, value }): [string, string] => [key, textOf(value)]);
      const parts = [...(variant ? [variant] : []), ...values.map((pair) => pair.join('='))];
      const definition = exceptingChanges(withWeekdayParameters(draft.locating(() => define(draft))), draft);
      return {
        name: parts.join(', ') || 'default',
        variant,
        point: Object.fromEntries(values),
        changes,
        definition,
        draft,
      };
    }),
  );
  const interventions = new Set(
    cases.flatMap(({ definition }) => Object.keys(definition.interventions ?? {})),
  );
  return {
    cases: cases.map((each) => ({
      ...each,
      definition: withoutAbsent(each.definition, interventions),
      metrics: each.definition.metrics,
    })),
    written,
    base,
  };
}

function openDraft({ data, placeOf }: Source): Draft {
  const sections = Object.entries(isMap(data) ? data : {}).filter(([, value]) => value !== null);
  const draft = new Draft(Object.fromEntries(sections), placeOf);
  draft.locating(() => {
    if (!isMap(data)) {
      fail(
        [],
        'this is not a scenario',
        'A scenario is a map with model, population and run. "epiloom init" writes one.',
      );
    }
    if (typeof data.version === 'number' && data.version > FORMAT_VERSION) {
      fail(['version'], `this Epiloom reads scenarios up to version ${FORMAT_VERSION}`, 'Upgrade Epiloom.');
    }
  });
  return draft;
}

function readCases(draft: Draft): {
  points: Change[][];
  variants: { variant?: string; changes: Change[] }[];
} {
  const { sweep = {}, variants: named = {} } = validate(casesSchema, draft.data);
  const count = Object.values(sweep).reduce(
    (product, values) => product * values.length,
    Object.keys(named).length || 1,
  );
  if (count > LIMITS.cases) {
    fail(
      ['sweep'],
      `this makes ${formatNumber(count)} settings`,
      `Sweep fewer values: the limit is ${formatNumber(LIMITS.cases)}.`,
    );
  }
  let points: Change[][] = [[]];
  for (const [key, values] of Object.entries(sweep)) {
    if (values.length === 0) fail(['sweep', key], 'there are no values to sweep', 'List at least one.');
    const seen = new Set<string>();
    const changes = values.map((value, i): Change => {
      const text = textOf(value);
      if (seen.has(text)) fail(['sweep', key, i], `${text} is listed twice`, 'Remove one.');
      seen.add(text);
      return { key, value, origin: ['sweep', key, i] };
    });
    points = points.flatMap((point) => changes.map((next) => [...point, next]));
  }
  const swept = Object.keys(sweep).map((key) => pathOf(key, draft).join());
  const variants = Object.entries(named).map(([variant, values]) => ({
    variant,
    changes: Object.entries(values ?? {}).map(([key, value]): Change => {
      const origin = ['variants', variant, key];
      if (
        isMap(value) &&
        Object.hasOwn(scenarioSchema.shape, `${key}s`) &&
        !draft.parameterNames().includes(key)
      )
        fail({ path: origin, onKey: true }, `unknown key "${key}"`, `Did you mean "${key}s"?`);
      const [section] = pathOf(key, draft);
      if (Object.hasOwn(casesSchema.shape, section))
        fail(
          { path: origin, onKey: true },
          `a variant cannot change "${section}"`,
          'Every variant runs at every point of the one sweep.',
        );
      if (swept.includes(pathOf(key, draft).join())) {
        fail(
          { path: origin, onKey: true },
          `"${key}" is also swept`,
          'Set it in the sweep or in the variants, not both.',
        );
      }
      return { key, value, origin };
    }),
  }));
  return { points, variants: variants.length > 0 ? variants : [{ changes: [] }] };
}

function define(draft: Draft): Definition {
  for (const section of ['parameters', 'metrics'] as const) {
    const { length } = Object.keys(isMap(draft.data[section]) ? draft.data[section] : {});
    if (length > LIMITS[section])
      fail(
        [section],
        `there are ${formatNumber(length)} ${section}`,
        `The limit is ${formatNumber(LIMITS[section])}.`,
      );
  }
  const own = Object.entries(draft.data).filter(([key]) => !Object.hasOwn(casesSchema.shape, key));
  const scenario = validate(scenarioSchema, Object.fromEntries(own));
  const { model } = scenario;
  if (typeof model !== 'string') return { ...scenario, model };
  checkPresetParameters(model, draft.parameterNames());
  return { ...scenario, model: expandPreset(model, draft.parameterNames()) };
}

function textOf(value: unknown, depth = 0): string {
  if (typeof value !== 'object' || value === null) return String(value);
  if (depth > 8) return '...';
  if (Array.isArray(value)) return `[${value.map((item) => textOf(item, depth + 1)).join(', ')}]`;
  return `{${Object.entries(value)
    .map(([key, item]) => `${key}: ${textOf(item, depth + 1)}`)
    .join(', ')}}`;
}
