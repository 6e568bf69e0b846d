/** Reading and replacing values in plain nested data. */
import { fail, formatPath, type Path } from '../base/problem.ts';

export type Tree = Readonly<Record<string, unknown>>;

export function isMap(value: unknown): value is Tree {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce<unknown>(
    (value, key) =>
      typeof value === 'object' && value !== null && Object.hasOwn(value, key)
        ? (value as Tree)[key]
        : undefined,
    root,
  );
}

/** A copy of `root` with the whole value at `path` replaced. Null removes the key. */
export function replaced(root: Tree, path: Path, value: unknown): Tree {
  const replace = (parent: unknown, depth: number): unknown => {
    if (depth === path.length) return value;
    const key = path[depth];
    const child = replace(valueAt(parent, [key]), depth + 1);
    if (Array.isArray(parent) && typeof key === 'number' && key < parent.length)
      return parent.with(key, child);
    if (!isMap(parent) && parent !== undefined && parent !== null) {
      const name = formatPath(path.slice(0, depth));
      fail(path, `${name} has no part called "${key}"`, `Replace ${name} as a whole.`);
    }
    const copy: Record<string, unknown> = { ...parent, [key]: child };
    if (child === null) delete copy[key];
    return copy;
  };
  return replace(root, 0) as Tree;
}

export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.length <= path.length && prefix.every((key, i) => key === path[i]);
}
