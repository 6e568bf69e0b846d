import * as z from 'zod';
import { calibrate } from './calibrate.ts';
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

const wording = {
  label: z.string().min(1).optional().describe('What reports call it.'),
  unit: z
    .string()
    .min(1)
    .optional()
    .describe('Such as days, people or £. A "share" is shown as a percentage.'),
};

const metric = z.union([
  expression,
  map({
    value: expression,
    when: setting('Keep only the replicates where this holds.'),
    ...wording,
    better: z.enum(['lower', 'higher']).optional().describe('Which way a variant does better in it.'),
  }),
]);

const economics = map({
  cost: z.string().describe('The metric that holds the cost.'),
  loss: z.string().describe('The metric that holds the health lost, such as QALYs lost or DALYs.'),
  threshold: setting('The most that is worth paying for each unit of loss averted.'),
}).describe('Compares the variants by their cost for each unit of loss averted.');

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
  title: z.string().optional().describe('The heading of the report.'),
  parameters: z
    .record(identifier, parameter)
    .optional()
    .describe('Named numbers, expressions or distributions, for use anywhere else.'),
  draws: z
    .union([
      z.string(),
      map({ file: z.string(), except: z.array(z.string()).optional().describe('Columns to pass over.') }),
    ])
    .optional()
    .describe('A table with a column for each uncertain parameter. Replicate i takes the values of row i.'),
  histories: z
    .string()
    .optional()
    .describe('For each draw, the random numbers with which it followed the data.'),
  model,
  population,
  initial: z
    .record(z.string(), seeding)
    .optional()
    .describe('Who starts outside the first compartment: a count, a percentage or a selection.'),
  interventions: z
    .record(name, intervention)
    .optional()
    .describe('By name, what is done about the epidemic, and when.'),
  run,
  metrics: z
    .record(name, metric)
    .optional()
    .describe('By name, a figure to take from each replicate, such as peak(I).'),
  labels: z
    .record(z.string(), z.union([z.string().min(1), map(wording)]))
    .optional()
    .describe('What reports call compartments and parameters.'),
  economics: economics.optional(),
  optimize: optimize.optional(),
  calibrate: calibrate.optional(),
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
