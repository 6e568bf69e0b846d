import * as z from 'zod';
import { model, type ModelSpec, parameter } from './model.ts';
import { expression, identifier, map, name, setting } from './parts.ts';
import { population, seeding } from './population.ts';
import { optimize } from './optimize.ts';
import { intervention } from './interventions.ts';

export const FORMAT_VERSION = 1;

const run = map({
  engine: z
    .enum(['ode', 'euler', 'exact', 'binomial'])
    .optional()
    .describe('Default: exact on a network, and otherwise ode.'),
  days: expression.describe('How long to simulate.'),
  step: setting('Days in a step of euler and binomial. Default: 1.'),
  tolerance: setting('The relative error allowed in a step of ode.'),
  replicates: setting('Default: 100, or 1 if nothing is random.'),
  seed: setting('Default: 1.'),
  start: z.string().optional().describe('The date of day 0, such as 2020-03-01.'),
  record: z
    .array(z.enum(['at_risk', 'cells', 'tree', 'graph', 'line_list']))
    .optional()
    .describe('Further things to record.'),
  snapshot_every: setting('Days between maps, and between values for each group, patch or cell.'),
  horizons: z.array(expression).optional().describe('Days on which to report the share infected so far.'),
});

const metric = z.union([
  expression,
  map({ value: expression, when: setting('Keep only the replicates where this holds.') }),
]);

/** The keys that multiply a scenario into cases. They are read first, as they may complete the rest. */
export const casesSchema = z.object({
  sweep: z
    .record(z.string(), z.array(z.unknown()))
    .optional()
    .describe('Values to cross; the first key varies slowest.'),
  variants: z
    .record(name, z.record(z.string(), z.unknown()).nullable())
    .optional()
    .describe('Named overrides; the first is the baseline.'),
});

export const scenarioSchema = map({
  $schema: z.string().optional(),
  version: z.literal(FORMAT_VERSION).optional(),
  title: z.string().optional(),
  parameters: z.record(identifier, parameter).optional(),
  model,
  population,
  initial: z
    .record(z.string(), seeding)
    .optional()
    .describe('Who starts outside the first compartment: a count, a percentage or a selection.'),
  interventions: z.record(name, intervention).optional(),
  run,
  metrics: z.record(name, metric).optional(),
  optimize: optimize.optional(),
  ...casesSchema.shape,
});

/** A scenario as a plain object, with the keys of a scenario file. */
export type Scenario = z.infer<typeof scenarioSchema>;

/** One case of a scenario: overrides applied, shape checked, preset spelled out. */
export type Definition = Omit<Scenario, 'model' | 'sweep' | 'variants'> & { model: ModelSpec };

/** The JSON Schema of scenario files, for completion and checking in editors. */
export function scenarioJsonSchema(): Record<string, unknown> {
  return { ...z.toJSONSchema(scenarioSchema, { io: 'input', target: 'draft-7' }), title: 'Epiloom scenario' };
}
