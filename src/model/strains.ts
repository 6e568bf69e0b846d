/** How far past infections protect against each strain. */
import { countOf } from '../base/format.ts';
import { fail, type Path } from '../base/problem.ts';
import type { Expression } from '../scenario/expression/bind.ts';
import { constant, operate, type Term } from '../scenario/expression/term.ts';
import { indexOfName } from '../scenario/names.ts';
import { PROBABILITY } from '../scenario/ranges.ts';
import { type DimensionSpec, dimensionSpecsOf } from '../scenario/schema/population.ts';
import type { Definition } from '../scenario/schema/scenario.ts';
import { type Coefficient, personalCoefficientOf, personalTermOf } from './coefficient.ts';
import { OUTSIDE } from './expansion.ts';
import type { Layout } from './layout.ts';

/** What catching a strain means. */
export interface Strain {
  /** Its position among the labels of its dimension. */
  readonly label: number;
  /** By stratum, whether its infectious people have this strain. */
  readonly carriers: readonly boolean[];
  readonly becomes: Int32Array;
  /** The product of 1 - cross-immunity over the strains that someone has had. */
  readonly susceptibility: Coefficient;
}

/** By label. The first label is of those never infected, and has none. */
export function strainsOf({ population }: Definition, layout: Layout): (Strain | undefined)[] {
  const written = dimensionSpecsOf(population).find(({ spec }) => spec.strains);
  if (!written) return [];
  const { parameters } = layout;
  const { dimensions } = parameters;
  const { strain: latest, history } = dimensions;
  const names = dimensions.list[latest].labels.slice(1);
  const path = [...written.path, 'cross_immunity'];
  const entryAt = entriesOf(written.spec.cross_immunity, names, path);
  const strains = names.map((name, k): Strain => {
    const escapes = names.map((other, j): Term => {
      const [value, where] = entryAt(j, k);
      const term = personalTermOf(value, layout, where);
      const label = `the protection by ${other} against ${name}`;
      personalCoefficientOf(term, layout, {
        path: parameters.blame(value, where),
        range: PROBABILITY,
        label,
      });
      return operate('-', constant(1), term);
    });
    const at = (s: number): Term => {
      const earlier = history < 0 ? 0 : dimensions.labelAt(s, history);
      return escapes
        .filter((_, j) => j === dimensions.labelAt(s, latest) - 1 || (j < 31 && (earlier >> j) & 1))
        .reduce((product, escape) => operate('*', product, escape), constant(1));
    };
    const varying = history < 0 ? [latest] : [latest, history];
    const term = parameters.byLabel(() => ({ dimensions: varying, terms: escapes, at }));
    const selection = dimensions.list.map((_, d) => (d === latest ? [k + 1] : undefined));
    const check = { path, range: PROBABILITY, label: `the susceptibility to ${name}` };
    return {
      label: k + 1,
      carriers: dimensions.maskOf(selection),
      becomes: dimensions.relabelling(selection),
      susceptibility: personalCoefficientOf(term, layout, check),
    };
  });
  return [undefined, ...strains];
}

/** Unless it is given, a strain protects fully against itself. */
function entriesOf(
  spec: DimensionSpec['cross_immunity'],
  names: readonly string[],
  path: Path,
): (had: number, caught: number) => [Expression, Path] {
  if (spec === undefined && names.length > 1)
    fail(
      { path: path.slice(0, -1), onKey: true },
      '"cross_immunity" is missing',
      'Give one number from 0 to 1 for all pairs of strains, or a matrix.',
    );
  if (typeof spec !== 'object') return (j, k) => [j === k ? 1 : (spec ?? 1), path];
  if (Array.isArray(spec)) {
    const fix = `Give one row and one column for each of the ${names.length} strains.`;
    if (spec.length !== names.length) fail(path, `the matrix has ${countOf(spec.length, 'row')}`, fix);
    const ragged = spec.findIndex((row) => row.length !== names.length);
    if (ragged >= 0) fail([...path, ragged], `this row has ${countOf(spec[ragged].length, 'number')}`, fix);
    return (j, k) => [spec[j][k], [...path, j, k]];
  }
  for (const [had, row] of Object.entries(spec)) {
    indexOfName('strain', had, names, { path: [...path, had], onKey: true });
    for (const caught of Object.keys(row))
      indexOfName('strain', caught, names, { path: [...path, had, caught], onKey: true });
  }
  return (j, k) => {
    const [had, caught] = [names[j], names[k]];
    if (Object.hasOwn(spec, had) && Object.hasOwn(spec[had], caught))
      return [spec[had][caught], [...path, had, caught]];
    if (j === k) return [1, path];
    fail(
      { path, onKey: true },
      `nothing says how far ${had} protects against ${caught}`,
      'Add it, or 0 for not at all.',
    );
  };
}

/** A transition or a move. */
interface Way {
  readonly name: string;
  readonly path: Path;
  readonly from: number | readonly number[];
  readonly branches: readonly { readonly to: number }[];
  readonly strata?: readonly boolean[];
  readonly becomes?: Int32Array;
}

/** Refuses a way of becoming infected, such as importation, that leaves people without a strain. */
export function checkStrainsGiven(
  ways: readonly Way[],
  infected: readonly number[],
  { context }: Layout,
): void {
  const { dimensions } = context;
  for (const { name, path, from, branches, strata, becomes } of dimensions.strain < 0 ? [] : ways) {
    if (
      [from].flat().every((each) => infected.includes(each)) ||
      !branches.some(({ to }) => infected.includes(to))
    )
      continue;
    const isStrainless = (s: number): boolean =>
      strata?.[s] !== false && dimensions.labelAt(becomes?.[s] ?? s, dimensions.strain) === 0;
    if (!Array.from({ length: dimensions.count }, (_, s) => s).some(isStrainless)) continue;
    const example = `${from === OUTSIDE ? 'in' : 'becomes'}: ${dimensions.list[dimensions.strain].labels[1]}`;
    fail(
      { path, onKey: true },
      `${name} infects people with no strain`,
      `Give them one, as in "${example}".`,
    );
  }
}
