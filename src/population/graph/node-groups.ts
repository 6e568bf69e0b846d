import { fail, type Path } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';
import { plainName } from '../../data/columns.ts';
import type { Attributes } from '../../data/network/network-file.ts';

/** The group of nodes that have no value. */
const NO_GROUP = '(none)';

export interface Groups {
  readonly groupOf?: Int32Array;
  readonly groupNames: readonly string[];
}

/** The attribute that a name stands for, whatever its case and punctuation. */
export function attributeNamed(attributes: Attributes | undefined, name: string): string | undefined {
  return attributes?.has(name)
    ? name
    : [...(attributes?.keys() ?? [])].find((key) => plainName(key) === plainName(name));
}

/** The groups that the values of one attribute make. */
export function groupsOf(attributes: Attributes, wanted: string | number | undefined, path: Path): Groups {
  if (wanted === undefined) return { groupNames: [] };
  const name = String(wanted).normalize();
  const values = attributes.get(attributeNamed(attributes, name) ?? name)?.map((value) => value || NO_GROUP);
  if (!values) {
    const fix =
      attributes.size > 0 ? suggest(name, attributes.keys()) : 'Name a table of them with "attributes".';
    fail(path, `the nodes have no attribute "${name}"`, fix);
  }
  const groupNames = [...new Set(values)].sort();
  const numbers = new Map(groupNames.map((group, number) => [group, number]));
  return { groupNames, groupOf: Int32Array.from(values, (value) => numbers.get(value) ?? 0) };
}
