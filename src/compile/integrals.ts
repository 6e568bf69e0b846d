/** The integrals of metrics, as kernel code. Its quadrature is that of `math/quadrature.ts`. */
import { QUADRATURE } from '../math/quadrature.ts';
import type { Integral, Integrand } from '../model/integral.ts';
import { local, range, repeatWhile, Routine, type Value, when } from './language/code.ts';
import type { Memory } from './language/memory.ts';
import type { Terms } from './terms.ts';

/**
 * Gives what writes the code that brings every integral up to the time in the registers. `load` sets the registers to
 * what they were at an earlier time; without it, the integrands read values that were held.
 */
export function integrator(
  integrals: readonly Integral[],
  terms: Terms,
  memory: Memory,
  load?: (time: Value) => void,
): () => void {
  const { registers, time } = terms;
  const quadratures = integrals.map(
    ({ integrand }) => integrand && quadrature(integrand, terms, memory, load),
  );
  return () =>
    integrals.forEach(({ sum, updates }, i) => {
      const routine = quadratures[i];
      if (routine) registers.at(sum).add(routine.call(time));
      for (const [index, { term }] of updates) registers.at(index).set(terms.value(term));
    });
}

function quadrature(
  { formula, moment, since, breaks }: Integrand,
  terms: Terms,
  memory: Memory,
  load = (time: Value): void => terms.registers.at(moment).set(time),
): Routine {
  const { tolerance, shortest, mostHalvings } = QUADRATURE;
  const [nodes, fine, rough, odd] = (['nodes', 'fine', 'rough', 'odd'] as const).map((key) =>
    memory.table(QUADRATURE[key]),
  );
  return new Routine(`integrate${since}`, ['real'], 'real').define((to) => {
    const [start, total, halvings] = [local(terms.registers.at(since)), local(0), local(0)];
    const length = local(to.minus(start));
    const points = breaks.map(({ term }) => local(terms.value(term)));
    repeatWhile(start.is('<', to), () => {
      const end = local(start.plus(length).atMost(to));
      for (const point of points) when(point.is('>', start), () => end.set(end.atMost(point)));
      const width = local(end.minus(start));
      const [mean, other, skew, size] = [0, 0, 0, 0].map((zero) => local(zero));
      range(0, nodes.length, (i) => {
        load(local(start.plus(nodes.at(i).times(width))));
        const value = local(terms.value(formula.term));
        mean.add(fine.at(i).times(value));
        other.add(rough.at(i).times(value));
        skew.add(odd.at(i).times(value));
        size.add(fine.at(i).times(value.apply('abs')));
      });
      const disagree = mean.minus(other).apply('abs').plus(skew.apply('abs')).is('>', size.times(tolerance));
      when(
        disagree.and(width.is('>', shortest)).and(halvings.is('<', mostHalvings)),
        () => {
          halvings.add(1);
          length.set(width.over(2));
        },
        () => {
          total.add(mean.times(width));
          start.set(end);
          length.set(length.times(2));
        },
      );
    });
    load(to);
    return total;
  });
}
