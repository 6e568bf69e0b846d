import type { Definition } from './schema/scenario.ts';

const DAYS = ['tue', 'wed', 'thu', 'fri', 'sat', 'sun'];
/** Its median is 1, and 95% of it lies between a third and three. */
const PRIOR = { distribution: 'lognormal', mean: 1.17, sd: 0.71 } as const;

/** Spells out `weekdays: estimate`, with a parameter for each day against Monday, unless the scenario has it already. */
export function withWeekdayParameters(definition: Definition): Definition {
  return Object.entries(definition.calibrate?.observe ?? {}).reduce((whole, [entry, spec]) => {
    if (spec.weekdays !== 'estimate') return whole;
    const stem = entry.replace(/[^\p{L}\p{N}_]+/gu, '_').replace(/^(?=\P{L})/u, 'day_');
    const names = DAYS.map((day) => `${stem}_${day}`);
    const observe = { ...whole.calibrate?.observe, [entry]: { ...spec, weekdays: [1, ...names] } };
    return {
      ...whole,
      parameters: { ...Object.fromEntries(names.map((name) => [name, PRIOR])), ...whole.parameters },
      calibrate: { ...whole.calibrate, observe },
    };
  }, definition);
}
