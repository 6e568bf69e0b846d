/** Who starts in which compartment. */
import { countOf, formatNumber, listOf } from '../base/format.ts';
import { fail, findingAt, type Path, type Warn } from '../base/problem.ts';
import type { Expression } from '../scenario/expression/bind.ts';
import { constant } from '../scenario/expression/term.ts';
import type { Parameters } from '../scenario/parameters.ts';
import { between, NON_NEGATIVE, PROBABILITY } from '../scenario/ranges.ts';
import { compartmentIndex } from '../scenario/names.ts';
import type { SelectionSpec } from '../scenario/schema/population.ts';
import type { Definition } from '../scenario/schema/scenario.ts';

/** One entry of `initial`, or of a list in it. */
export interface Seeding {
  readonly compartment: number;
  readonly spec: Expression | SelectionSpec;
  readonly path: Path;
}

/** The entries of `initial`. A plain count for the first compartment is not among them: `confirm` checks it. */
export function seedingsOf(
  { initial = {}, model }: Definition,
  size: number,
  parameters: Parameters,
): { seedings: Seeding[]; confirm: (headcount: Headcount) => void } {
  const all = Object.entries(initial).flatMap(([name, spec]): Seeding[] => {
    const path = ['initial', name];
    const compartment = compartmentIndex(name, model.compartments, { path, onKey: true });
    return Array.isArray(spec)
      ? spec.map((each, i) => ({ compartment, spec: each, path: [...path, i] }))
      : [{ compartment, spec, path }];
  });
  const rest = all.find(({ compartment, spec }) => compartment === 0 && typeof spec !== 'object');
  return {
    seedings: all.filter((seeding) => seeding !== rest),
    confirm: (headcount) =>
      rest &&
      headcount.confirmRest(peopleOf(rest.spec as Expression, size, parameters, rest.path), rest.path),
  };
}

/** A selection says whom in one of the ways that the population allows, and, unless it names nodes, how many. */
export function checkSelection(spec: SelectionSpec, path: Path, allowed: readonly string[]): void {
  const given = (['nodes', 'in', 'cells', 'at'] as const).filter((key) => spec[key] !== undefined);
  const fix =
    allowed.length > 0
      ? `Use one of ${listOf(allowed, 'or')}, or give a plain number.`
      : 'Give a number of people, or a percentage.';
  const foreign = given.find((key) => !allowed.includes(key));
  if (foreign)
    fail({ path: [...path, foreign], onKey: true }, `"${foreign}" has no meaning in this population`, fix);
  if (given.length !== 1)
    fail(
      path,
      given.length === 0 ? 'this does not say where the people are' : `this has both ${listOf(given)}`,
      fix,
    );
  const amounts = Number(spec.count !== undefined) + Number(spec.share !== undefined);
  if (spec.nodes && amounts > 0) fail(path, 'named nodes need no count or share', 'Remove it.');
  if (!spec.nodes && amounts !== 1)
    fail(path, 'this does not say how many people', 'Give either count or share.');
}

/** A share from 0 to 1, which may be written as a percentage. */
export function shareOf(amount: Expression, parameters: Parameters, path: Path): number {
  const text = String(amount).trim();
  return text.endsWith('%')
    ? parameters.number(text.slice(0, -1), path, between(0, 100)) / 100
    : parameters.number(amount, path, PROBABILITY);
}

/** A number of people, given outright or as a percentage of `size`. */
export function peopleOf(amount: Expression, size: number, parameters: Parameters, path: Path): number {
  if (String(amount).trim().endsWith('%')) return size * shareOf(amount, parameters, path);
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

  add(people: number, path: Path): number {
    this.placed += people;
    if (this.placed <= this.size * (1 + 1e-12)) return people;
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
      this.warn(findingAt(path, cause, 'Give a whole number of people.'));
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
