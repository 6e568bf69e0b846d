import { fail, type Path, type Site } from '../base/problem.ts';
import { suggest } from '../base/suggest.ts';

/** The position of `name` among `names`, or an error that offers the nearest. */
export function indexOfName(
  noun: string,
  name: string,
  names: readonly string[],
  where: Site | Path,
): number {
  const index = names.indexOf(name);
  return index >= 0 ? index : fail(where, `unknown ${noun} "${name}"`, suggest(name, names));
}

export function compartmentIndex(name: string, compartments: readonly string[], where: Site | Path): number {
  return indexOfName('compartment', name, compartments, where);
}
