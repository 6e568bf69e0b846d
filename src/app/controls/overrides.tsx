/** The scenario's outline, and where its sweep or its variants replace a value. */
import { createContext, type JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { listOf } from '../../base/format.ts';
import type { Path } from '../../base/problem.ts';
import { type Tree, valueAt } from '../../scenario/tree.ts';
import { mapAt } from '../editing/outline.ts';

export const Outline = createContext<Tree>({});

/** The path that a key of a sweep or a variant stands for. */
function pathOf(key: string, outline: Tree): string[] {
  const path = key.split('.');
  return Object.hasOwn(mapAt(outline, 'parameters'), path[0]) ? ['parameters', ...path] : path;
}

/** The key that replaces a path in some overrides: the sweep, or one variant. */
export function keyFor(path: Path, outline: Tree, overrides: Path): string | undefined {
  return Object.keys(mapAt(outline, ...overrides)).find((key) => pathOf(key, outline).join() === path.join());
}

/** Says which variants replace a value, as changing it does nothing to them. */
export function Overridden({ path }: { path: Path }): JSX.Element | null {
  const outline = useContext(Outline);
  const names = Object.keys(mapAt(outline, 'variants')).filter(
    (name) => keyFor(path, outline, ['variants', name]) !== undefined,
  );
  if (names.length === 0) return null;
  const isOff = names.every(
    (name) => valueAt(outline, ['variants', name, keyFor(path, outline, ['variants', name]) ?? '']) === null,
  );
  return (
    <small>
      {isOff ? 'Left out of' : 'Replaced in'}{' '}
      {names.length > 2 ? `${names.length} variants` : `variant ${listOf(names.map((name) => `“${name}”`))}`}
    </small>
  );
}
