/** The options of a sensitivity analysis, beside those that change the scenario. */
import * as z from 'zod';
import { option } from '../base/options.ts';

const COUNT = 'a whole number from 16 to 1,000,000';

export const SENSITIVITY_OPTIONS = {
  replicates: option(
    z.number(COUNT).int(COUNT).min(16, COUNT).max(1e6, COUNT),
    '<n>',
    'base samples; a power of 2 is best',
    {
      usual: 'from 256 to 4,096, by the size of the model',
    },
  ),
};
