import * as z from 'zod';
import { PRESET_NAMES } from '../presets.ts';
import { column, distribution, expression, identifier, label, map, name, setting } from './parts.ts';

const seriesFile = map({
  file: z.string().describe('A table with a column of dates or days.'),
  column: column.optional(),
  where: z
    .record(z.string(), z.union([label, z.array(label).min(1)]))
    .optional()
    .describe('By column, the label of the rows to read.'),
});

const randomWalk = map({
  random_walk: expression.describe('The first value, above 0. Its logarithm then takes normal steps.'),
  sd: expression.describe('The standard deviation of each step of the logarithm.'),
  every: expression.describe('The days between steps.'),
  start: setting('The day or date of the first step. Default: "every" days after day 0.'),
  end: setting('There are no steps after this day or date.'),
});

export const parameter = z.union([
  expression,
  map({ steps: z.record(z.string(), expression).describe('The value from each day or date onwards.') }),
  seriesFile,
  map({
    per_group: z.record(z.string(), expression).describe('The value for each group or patch.'),
    default: setting('The value for those not listed.'),
  }),
  randomWalk,
  distribution({ every: z.enum(['replicate', 'day']).optional().describe('How often to draw a new value.') }),
]);

const transition = map({
  from: z.string().optional(),
  to: z
    .union([z.string(), z.record(z.string(), expression)])
    .optional()
    .describe('A compartment, or several with the share that goes to each.'),
  by: z
    .union([z.string(), z.array(z.string()), z.record(z.string(), expression)])
    .optional()
    .describe(
      'The infectious compartments, with optional weights. The hazard is then per infectious contact.',
    ),
  rate: setting('A hazard per day.'),
  daily_probability: setting('The chance p per day, meaning the hazard -ln(1 - p).'),
  after: z
    .union([expression, distribution({})])
    .optional()
    .describe('A duration in days, fixed or drawn.'),
  stages: setting('On count engines, the number of Erlang stages that stand for `after`.'),
  r0: setting('For a contagion: use the rate that gives this R0 in this population.'),
});

const spelledOut = map({
  compartments: z
    .array(identifier)
    .describe('Everyone starts in the first, unless `initial` says otherwise.'),
  dead: z.array(z.string()).optional().describe('Compartments outside N and outside all contact.'),
  transitions: z.record(name, transition),
});

export const model = z.union([z.enum(PRESET_NAMES), spelledOut]);

export type SeriesFileSpec = z.infer<typeof seriesFile>;
export type RandomWalkSpec = z.infer<typeof randomWalk>;
export type ParameterSpec = z.infer<typeof parameter>;
export type TransitionSpec = z.infer<typeof transition>;
export type ModelSpec = z.infer<typeof spelledOut>;
