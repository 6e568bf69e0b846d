/** The keys of the scenario's `optimize` block that can also be typed. The scenario's schema checks their values. */
import type * as z from 'zod';
import { misread, option } from '../base/options.ts';
import { refuse } from '../base/problem.ts';
import { optimize } from '../scenario/schema/optimize.ts';

const { shape } = optimize;

function rangesOf(typed: readonly string[]): z.infer<typeof shape.vary> {
  const ranges = typed.map((text) => {
    const [, name, min, max, step] =
      /^([^=]+)=(.+?)\.\.([^:]+)(?::(.+))?$/.exec(text) ??
      misread(text, 'a name and a range', 'start=0..60, or start=0..60:1 for whole numbers');
    return [name.trim(), { min, max, ...(step && { step }) }] as const;
  });
  const twice = ranges.find(([name], i) => ranges.findIndex(([other]) => other === name) < i);
  if (twice) refuse(`${twice[0]} is named twice`, 'Remove one.');
  return Object.fromEntries(ranges);
}

export const SEARCH_OPTIONS = {
  minimize: option(shape.minimize, '<expression>', 'a metric, a parameter or an expression', {
    usual: 'for people, infections',
  }),
  maximize: option(shape.maximize, '<expression>', 'the same, to make greatest'),
  samples: option(shape.samples, '<n>', 'simulated outbreaks on which the search compares choices'),
};

export const SETTINGS_OPTIONS = {
  vary: option(shape.vary, '<name=min..max[:step]>', 'a parameter or path, and its range', {
    repeats: 'freely',
    parse: rangesOf,
  }),
  quantile: option(shape.quantile, '<level>', 'judge by this quantile of the objective, such as 0.95', {
    usual: 'its mean',
  }),
  subject_to: option(shape.subject_to, '<comparison>', 'a limit on a mean', {
    name: 'subjectTo',
    repeats: 'freely',
  }),
};

export const PEOPLE_OPTIONS = {
  vaccinate: option(shape.vaccinate, '<k>', 'choose this many to vaccinate'),
  isolate: option(shape.isolate, '<k>', 'choose this many to isolate'),
  to: option(shape.to, '<compartment>', 'where the vaccinated go', { usual: 'the one immune compartment' }),
};
