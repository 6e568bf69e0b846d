/** Warnings about transitions without `from`, which bring people in from outside. */
import { formatPercent } from '../base/format.ts';
import { findingAt, type Warn } from '../base/problem.ts';
import { sum } from '../math/statistics.ts';
import { evaluate } from '../scenario/expression/formula.ts';
import { dimensionSpecsOf } from '../scenario/schema/population.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import type { Model } from './model.ts';
import { isContagion, OUTSIDE, type Transition } from './transition.ts';

const NAMES_OF_THE_DEAD = /^d\d*$|^d_|dead|death|died|deceased|fatal|mort/i;
const NAMES_OF_NO_DOSE = /^(none|no[ _-]?(doses?|vaccine)|unvacc.*)$/i;
const INSTEAD_OF_A_COUNTER =
  'In metrics, integral(I) gives the person-days in I. Other state that is not people belongs under model.quantities.';

/** A rate of arrival is a total, which groups share by size. So a value for one group is not what that group gets. */
export function warnOfSharedArrivals(
  { model: written, parameters }: Definition,
  { transitions, layout, dead }: Model,
  sizes: Float64Array,
  warn: Warn,
): void {
  for (const { name, path, from, hazard, strata } of transitions) {
    // A rate per head times N comes out right.
    if (from !== OUTSIDE || strata || !hazard.byStratum || sizes.length < 2) continue;
    if (hazard.byStratum.some(({ formula }) => formula.reads.has(layout.living))) continue;
    const registers = layout.registersWith(
      dead.map(() => 100),
      dead,
    );
    const rates = hazard.byStratum.map(({ formula }) => evaluate(formula, registers) || 0);
    const busiest = rates.reduce((best, rate, stratum) => (rate > rates[best] ? stratum : best), 0);
    const share = sizes[busiest] / sum(sizes);
    const divisors = JSON.stringify([written.transitions[name].rate, parameters]).match(/(?<=\/ *)0?\.\d+/g);
    if (divisors?.some((divisor) => Math.abs(Number(divisor) / share - 1) < 0.01)) continue;
    const label = layout.context.dimensions.nameOf(busiest);
    warn(
      findingAt(
        [...path, 'rate'],
        `arrivals are shared out by size, so "${label}" gets only ${formatPercent(share)} of the rate that ${name} has for it`,
        `For each label to get its whole rate, name those that get any, as in "in: [${label}]".`,
      ),
    );
  }
}

/** Arrivals are shared among the labels that `in` leaves open, which has babies born old or vaccinated. */
export function warnOfBirths(
  { population }: Definition,
  { transitions, layout }: Model,
  sizes: Float64Array,
  warn: Warn,
): void {
  const { dimensions } = layout.context;
  const specs = dimensionSpecsOf(population);
  for (const { name, path, from, strata, hazard, wholeBy } of transitions) {
    if (from !== OUTSIDE || (hazard.byStratum && !strata) || !/birth|born/i.test(name)) continue;
    dimensions.list.forEach(({ labels }, d) => {
      if (wholeBy?.includes(d)) return;
      if (specs[d]?.spec.ageing === undefined && !NAMES_OF_NO_DOSE.test(labels[0])) return;
      const reached = [...sizes.keys()].filter((s) => sizes[s] > 0 && strata?.[s] !== false);
      const other = reached.find((s) => dimensions.labelAt(s, d) > 0);
      if (other === undefined || reached.every((s) => dimensions.labelAt(s, d) > 0)) return;
      warn(
        findingAt(
          { path, onKey: true },
          `arrivals are shared out by size, so some of ${name} have the label "${labels[dimensions.labelAt(other, d)]}"`,
          `For all to be "${labels[0]}", add that to "in".`,
        ),
      );
    });
  }
}

/** A compartment that only fills from outside is a counter, but its contents still count as people, living or dead. */
export function warnOfCounters(model: Model, warn: Warn): void {
  const { compartments, transitions, dead, layout } = model;
  const followsACompartment = ({ hazard }: Transition): boolean =>
    compartments.some((_, compartment) => hazard.formula.reads.has(layout.counts + compartment));
  compartments.forEach((name, compartment) => {
    const inflows = transitions.filter(({ branches }) => branches.some(({ to }) => to === compartment));
    const arrival = inflows.find(({ from }) => from === OUTSIDE);
    if (!arrival) return;
    const site = { path: arrival.path, onKey: true };
    if (dead[compartment]) {
      if (NAMES_OF_THE_DEAD.test(name)) return;
      const cause = `${name} is listed as dead, so all that ${arrival.name} adds to it is reported as deaths, and as deaths averted`;
      warn(
        findingAt(
          site,
          cause,
          `If it is a counter, remove it or disregard the deaths. ${INSTEAD_OF_A_COUNTER}`,
        ),
      );
      return;
    }
    const isCounter =
      compartment > 0 &&
      inflows.every(
        (each) => each.from === OUTSIDE && each.branches.length === 1 && followsACompartment(each),
      ) &&
      transitions.every(
        ({ from, sources }) => from !== compartment && sources.every((by) => by.compartment !== compartment),
      );
    const usesLiving = transitions.some(
      (each) => isContagion(each) || each.hazard.formula.reads.has(layout.living),
    );
    if (!isCounter || !usesLiving) return;
    const cause = `all that ${arrival.name} adds to ${name} counts as living people, who are part of N and dilute infection`;
    warn(findingAt(site, cause, `If it is a counter, remove it. ${INSTEAD_OF_A_COUNTER}`));
  });
}
