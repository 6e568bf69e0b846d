import * as z from 'zod';
import { expression, label, map, setting } from './parts.ts';

const names = z.union([z.string(), z.array(z.string())]);

const range = z.union([
  z.tuple([expression, expression]),
  map({
    min: expression,
    max: expression,
    step: setting('Try only min, min + step and so on: 1 for whole numbers.'),
  }),
]);

export const optimize = map({
  minimize: z
    .string()
    .optional()
    .describe('A metric, a parameter or an expression, whose mean is to be least.'),
  maximize: z
    .string()
    .optional()
    .describe('A metric, a parameter or an expression, whose mean is to be greatest.'),
  vary: z.record(z.string(), range).optional().describe('Parameters or paths, each with its range.'),
  quantile: setting('With vary: judge by this quantile of the objective, such as 0.95, and not by its mean.'),
  subject_to: names.optional().describe('Comparisons that the means must meet, such as contained >= 0.9.'),
  vaccinate: setting('On a network: choose this many people to vaccinate.'),
  isolate: setting('On a network: choose this many people to isolate.'),
  among: z.array(label).optional().describe('Choose only from these people.'),
  start: setting('The day or date on which the chosen are protected. Default: 0.'),
  to: z.string().optional().describe('The compartment that the vaccinated move to.'),
  who: names
    .optional()
    .describe('The compartments in which the chosen can be isolated. Default: the susceptible.'),
  days: setting('How long the chosen are isolated. Default: for good.'),
  samples: setting('The simulated outbreaks on which the search compares choices.'),
}).describe('A question for "epiloom optimize". Other commands ignore it.');

export type OptimizeSpec = z.infer<typeof optimize>;
