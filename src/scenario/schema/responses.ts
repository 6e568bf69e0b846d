/** The keys of the interventions that act on a network's people one by one. */
import * as z from 'zod';
import { seriesFile } from './model.ts';
import { expression, label, setting } from './parts.ts';

const names = z.union([z.string(), z.array(z.string())]);
const following = names.optional().describe('Acts on the people of these tests, isolations or transitions.');
const contactsOf = names
  .optional()
  .describe('Acts on the contacts of the people of these tests, isolations or transitions.');

const contacts = {
  rings: setting('1 for contacts, 2 for their contacts too, and so on. Default: 1.'),
  look_back: setting('Only those met in so many days count as contacts.'),
};

const uptake = {
  probability: setting('The chance that a person is reached. Default: 1.'),
  adherence: setting('The share of people who do as they are asked. Default: 1.'),
};

const perDay = z
  .union([expression, seriesFile])
  .optional()
  .describe('The most people served in a day, or a table of them by date. The rest wait in order.');
const days = setting('How long people are cut off. Default: for good.');

export const isolateKeys = {
  who: names.optional().describe('The compartments that it takes people from.'),
  daily_probability: setting('The chance per day of being isolated.'),
  rate: setting('The hazard per day of being isolated.'),
  nodes: z.array(label).optional().describe('People to isolate at once, if they are in `who`.'),
  following,
  delay: setting('Days until the isolation begins. Default: 0.'),
  days,
  per_day: perDay,
  ...uptake,
};

export const traceKeys = {
  following: names
    .optional()
    .describe('Traces the people of these tests, isolations or transitions. Default: every isolation.'),
  who: names.optional().describe('Only contacts in these compartments are quarantined.'),
  delay: setting('Days from the isolation to the quarantine. Default: 0.'),
  days,
  per_day: perDay,
  ...contacts,
  ...uptake,
  probability: setting('The chance that a contact is found. Default: 1.'),
};

export const testKeys = {
  who: names.optional().describe('The compartments whose people are tested.'),
  daily_probability: setting('The chance per day of being tested.'),
  rate: setting('The hazard per day of being tested.'),
  following,
  contacts_of: contactsOf,
  sensitivity: z
    .union([expression, z.record(z.string(), expression)])
    .optional()
    .describe(
      'The chance of a positive result for the infected, or for each compartment that it detects. Default: 1.',
    ),
  specificity: setting('The chance of a negative result for everyone else. Default: 1.'),
  wait: setting('Days until the sample is taken. Default: 0.'),
  delay: setting('Days from the sample to the result. Default: 0.'),
  per_day: perDay,
  ...contacts,
  ...uptake,
};

/** What a `move` takes on a network, to serve people as they are found. */
export const offerKeys = {
  following,
  contacts_of: contactsOf,
  delay: setting('With `following` or `contacts_of`: days until the move. Default: 0.'),
  ...contacts,
  ...uptake,
};
