import * as z from 'zod';
import { PRESET_NAMES } from '../presets.ts';
import { column, distribution, expression, identifier, label, labels, map, name, setting } from './parts.ts';

const interpolate = z.boolean().optional().describe('Go in a straight line from each value to the next.');

export const seriesFile = map({
  file: z.string().describe('A table with a column of dates or days, columns of labels, or both.'),
  column: column.optional(),
  where: z
    .record(z.string(), z.union([label, z.array(label).min(1)]))
    .optional()
    .describe('By column, the label of the rows to read.'),
  default: setting('The value for labels that have no row.'),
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
  map({
    steps: z.record(z.string(), expression).describe('The value from each day or date onwards.'),
    interpolate,
  }),
  map({ ...seriesFile.shape, interpolate }),
  map({
    per_group: z
      .record(z.string(), expression)
      .describe('The value for each label, or for several with commas between.'),
    default: setting('The value for those not listed.'),
  }),
  randomWalk,
  distribution({
    every: z.enum(['replicate', 'day', 'person']).optional().describe('How often to draw a new value.'),
  }),
]);

const transition = map({
  from: z.union([z.string(), z.array(z.string())]).optional(),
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
  in: labels.optional().describe('Only for people with these labels. Arrivals are given them.'),
  becomes: labels
    .optional()
    .describe('The labels that people take. Without `to`, they keep their compartment.'),
  rate: setting('A hazard per day.'),
  daily_probability: setting('The chance p per day, meaning the hazard -ln(1 - p).'),
  after: z
    .union([expression, distribution({})])
    .optional()
    .describe('A duration in days, fixed or drawn.'),
  stages: setting('On count engines, the number of Erlang stages that stand for `after`.'),
  r0: setting('For a contagion: use the rate that gives this R0 in this population.'),
});

const quantity = map({
  initial: setting('Its value on day 0. Default: 0.'),
  change: expression.describe("Its change per day. Compartments, quantities and N are the stratum's own."),
});

const spelledOut = map({
  compartments: z
    .array(identifier)
    .describe('Everyone starts in the first, unless `initial` says otherwise.'),
  dead: z.array(z.string()).optional().describe('Compartments outside N and outside all contact.'),
  transitions: z.record(name, transition),
  quantities: z
    .record(identifier, quantity)
    .optional()
    .describe('State that is not people, such as bacteria in water. Each stratum has its own.'),
});

export const model = z.union([z.enum(PRESET_NAMES), spelledOut]);

export type SeriesFileSpec = z.infer<typeof seriesFile>;
export type RandomWalkSpec = z.infer<typeof randomWalk>;
export type ParameterSpec = z.infer<typeof parameter>;
export type TransitionSpec = z.infer<typeof transition>;
export type ModelSpec = z.infer<typeof spelledOut>;
