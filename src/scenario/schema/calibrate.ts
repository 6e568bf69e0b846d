import * as z from 'zod';
import { distribution, expression, label, map, setting } from './parts.ts';

const rows = z
  .array(z.record(z.string(), z.union([z.string(), z.number(), z.null()])))
  .min(1)
  .describe('The rows of a table, each a map from columns to values.');

const reading = {
  place: z.string().optional().describe('The place to read, in a table of several.'),
  where: z
    .record(z.string(), z.union([label, z.array(label).min(1)]))
    .optional()
    .describe('By column, the label of the rows to read.'),
  weeks: z.enum(['iso', 'mmwr']).optional(),
  date_column: z.string().optional(),
  date_order: z.enum(['dmy', 'mdy', 'ymd']).optional(),
  date_marks: z.enum(['start', 'end']).optional().describe('Which day of its week or month a date is.'),
};

const tableFile = map({
  file: z.string().describe('A table with a column of dates, or one called "day".'),
  ...reading,
  decimal: z.enum(['point', 'comma']).optional(),
  encoding: z.string().optional(),
});

const table = z.union([z.string(), rows, tableFile, map({ rows, ...reading })]);

const window = {
  from: setting('The first day or date of data to use.'),
  to: setting('The last day or date of data to use.'),
};

const stream = {
  value: z.string().describe('What the data measure: the state, or flows since the previous report.'),
  column: z.string().optional().describe('Default: the name of this entry.'),
  data: table.optional().describe('A file for this entry alone.'),
  counts: z.enum(['new', 'cumulative']).optional().describe('What the column of a flow holds.'),
  by: z
    .string()
    .optional()
    .describe('A column of labels. Each row is compared with the people of its label.'),
  delay: z
    .union([expression, z.array(expression).min(1), distribution({})])
    .optional()
    .describe(
      'The days until a report: a number, a distribution, or the shares after 0, 1, 2 and more days.',
    ),
  weekdays: z
    .union([z.literal('estimate'), z.array(expression).length(7)])
    .optional()
    .describe('The relative share reported on each day from Monday to Sunday.'),
  floor: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe('Added to each likelihood, so that no outlier is impossible.'),
  ...window,
};

const tested = z.union([z.string(), z.number()]).describe('The column of the number tested, or that number.');

const observation = z.discriminatedUnion('distribution', [
  map({ distribution: z.literal('poisson'), ...stream }),
  map({
    distribution: z.literal('negative_binomial'),
    k: expression.describe('Dispersion: the variance is mean + mean^2 / k.'),
    ...stream,
  }),
  map({
    distribution: z.literal('normal'),
    sd: expression,
    rounded: z.boolean().optional().describe('The data are rounded to whole numbers, and to 0 from below.'),
    ...stream,
  }),
  map({
    distribution: z.literal('lognormal'),
    sd: expression.describe('Of the logarithm. The value is the median.'),
    ...stream,
  }),
  map({ distribution: z.literal('binomial'), tested, ...stream }),
  map({
    distribution: z.literal('beta_binomial'),
    tested,
    k: expression.describe('Concentration: the share positive has the variance p (1 - p) / (1 + k).'),
    ...stream,
  }),
]);

export const calibrate = map({
  data: table.optional().describe('The file of every entry that has none of its own.'),
  observe: z.record(z.string(), observation).describe('By column, what it measures and how it errs.'),
  ...window,
});

export type CalibrateSpec = z.infer<typeof calibrate>;
export type ObservationSpec = z.infer<typeof observation>;
export type TableFileSpec = z.infer<typeof tableFile>;
