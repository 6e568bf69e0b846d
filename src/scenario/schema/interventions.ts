import * as z from 'zod';
import { seriesFile } from './model.ts';
import { expression, label, labels, map, setting } from './parts.ts';

const schedule = {
  start: setting('The first day or date on which it can act. Default: 0.'),
  end: setting('The day or date from which it no longer acts.'),
  duration: setting('Days for which it acts, from its start or from each trigger.'),
  when: setting('A condition that switches it on.'),
  until: setting('A condition that switches it off.'),
  once: z.boolean().optional().describe('Never switch on a second time.'),
  in: labels.optional().describe('Only for these labels, or in these layers or settings of contact.'),
};

const names = z.union([z.string(), z.array(z.string())]);
const days = setting('How long people are cut off. Default: for good.');

export const intervention = z.discriminatedUnion('type', [
  map({ type: z.literal('scale'), transition: names, factor: expression, ...schedule }),
  map({
    type: z.literal('move'),
    from: names,
    to: z
      .union([z.string(), z.record(z.string(), expression)])
      .optional()
      .describe('A compartment, or several with the share that goes to each.'),
    becomes: labels
      .optional()
      .describe('The labels that people take. Without `to`, they keep their compartment.'),
    per_day: z
      .union([expression, seriesFile])
      .optional()
      .describe('People to move at the start of each day, or a table of them by date and labels.'),
    count: setting('People to move, once.'),
    share: setting('The share of those who are eligible to move, once.'),
    nodes: z.array(label).optional().describe('On a network: the people to move, once.'),
    order: z
      .union([z.enum(['random', 'degree', 'acquaintance']), z.array(label)])
      .optional()
      .describe('Who goes first. A list gives labels in order of priority.'),
    ...schedule,
  }),
  map({
    type: z.literal('isolate'),
    who: names,
    daily_probability: setting('The chance per day of being isolated.'),
    rate: setting('The hazard per day of being isolated.'),
    nodes: z.array(label).optional().describe('People to isolate at once, if they are in `who`.'),
    days,
    ...schedule,
  }),
  map({
    type: z.literal('trace'),
    probability: expression.describe('The chance that a contact is found.'),
    delay: setting('Days from the isolation to the quarantine. Default: 0.'),
    days,
    ...schedule,
  }),
]);

export type InterventionSpec = z.infer<typeof intervention>;
