import * as z from 'zod';
import { seriesFile } from './model.ts';
import { expression, label, labels, map, setting } from './parts.ts';
import { isolateKeys, offerKeys, testKeys, traceKeys } from './responses.ts';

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
    ...offerKeys,
    ...schedule,
  }),
  map({ type: z.literal('isolate'), ...isolateKeys, ...schedule }),
  map({ type: z.literal('trace'), ...traceKeys, ...schedule }),
  map({ type: z.literal('test'), ...testKeys, ...schedule }),
]);

export type InterventionSpec = z.infer<typeof intervention>;
