/** Who starts in which compartment. */
import { countOf, formatNumber } from '../base/format.ts';
import { fail, findingAt, type Path, type Warn } from '../base/problem.ts';
import type { Expression } from '../scenario/expression/bind.ts';
import { constant } from '../scenario/expression/term.ts';
import type { Parameters } from '../scenario/parameters.ts';
import { between, NON_NEGATIVE } from '../scenario/ranges.ts';

/** A number of people, given outright or as a percentage of `size`. */
export function peopleOf(amount: Expression, size: number, parameters: Parameters, path: Path): number {
  const text = String(amount).trim();
  if (text.endsWith('%')) return (size * parameters.number(text.slice(0, -1), path, between(0, 100))) / 100;
  const names = parameters.names().includes('N') ? undefined : { N: constant(size) };
  return parameters.number(amount, path, NON_NEGATIVE, names);
}

/** The people placed so far, which must fit in the population. */
export class Headcount {
  private readonly size: number;
  private readonly warn: Warn;
  private placed = 0;

  constructor(size: number, warn: Warn) {
    this.size = size;
    this.warn = warn;
  }

  add(people: number, path: Path): void {
    this.placed += people;
    if (this.placed <= this.size * (1 + 1e-12)) return;
    const cause = `this makes ${countOf(this.placed, 'person', 'people')}, in a population of ${formatNumber(this.size)}`;
    fail(path, cause, 'Lower the initial counts, or raise the size of the population.');
  }

  /** Adds people and rounds them, carrying remainders along so that shares that make 100% still do. */
  addWhole(people: number, path: Path): number {
    const before = Math.round(this.placed);
    this.add(people, path);
    const rounded = Math.round(this.placed) - before;
    if (Math.abs(rounded - people) > 0.05 * people) {
      const cause = `${countOf(people, 'person', 'people')} is rounded to ${rounded}`;
      this.warn(findingAt(path, cause, 'Give a whole number, or a percentage such as 1%.'));
    }
    return rounded;
  }

  /** The first compartment takes everyone else, so a count for it can only confirm that. */
  confirmRest(people: number, path: Path): void {
    const rest = this.size - this.placed;
    if (Math.abs(people - rest) <= 1e-9 * this.size) return;
    const cause = `the first compartment holds everyone else, which is ${formatNumber(rest)} and not ${formatNumber(people)}`;
    fail(path, cause, 'Leave it out, or make the counts add up to the size of the population.');
  }
}
