/** Edits that keep each variant true to its name when interventions come and go. */
import type { Tree } from '../../scenario/tree.ts';
import { type Edit, flowOf } from './edit.ts';
import { mapAt, unusedName } from './outline.ts';

/** Edits, and the variant to look at afterwards. */
export interface VariantEdits {
  readonly edits: Edit[];
  readonly variant?: string;
}

function variantsIn(outline: Tree): [name: string, changes: Tree][] {
  return Object.entries(mapAt(outline, 'variants')).map(([name, changes]) => [name, mapAt(changes)]);
}

/** A copy of the variant `like`. The first comes with a baseline to compare it with. */
export function variantEdits(outline: Tree, like: string | undefined): VariantEdits {
  const names = variantsIn(outline).map(([name]) => name);
  const variant = unusedName('variant', names);
  const copy: Edit = [['variants', variant], flowOf(mapAt(outline, 'variants', like ?? ''))];
  return { edits: names.length > 0 ? [copy] : [[['variants', 'baseline'], '{}'], copy], variant };
}

/** Among variants, a new intervention gets one of its own on top of `like`, and the others go without it. */
export function interventionEdits(outline: Tree, stem: string, settings: Tree, like?: string): VariantEdits {
  const name = unusedName(stem, Object.keys(mapAt(outline, 'interventions')));
  const added: Edit = [['interventions', name], flowOf(settings)];
  const all = variantsIn(outline);
  if (all.length === 0) return { edits: [added] };
  const sharing = all.filter(([, changes]) => !Object.hasOwn(changes, 'interventions'));
  const [base, changes] = sharing.find(([each]) => each === like) ?? sharing.at(-1) ?? [];
  const variant = unusedName(
    `${base === undefined ? 'with' : `${base} and`} ${name}`,
    all.map(([each]) => each),
  );
  const without = sharing.map(([each]): Edit => [['variants', each, `interventions.${name}`], 'null']);
  return { edits: [added, ...without, [['variants', variant], flowOf(changes ?? {})]], variant };
}

/** What variants and the sweep say of an intervention goes with it, as does a variant that was made for it. */
export function removalEdits(outline: Tree, name: string): Edit[] {
  const isOfIt = (key: string): boolean => `${key}.`.startsWith(`interventions.${name}.`);
  const rest = (changes: Tree): string =>
    JSON.stringify(Object.entries(changes).filter(([key]) => !isOfIt(key)));
  const within = (...path: string[]): Edit[] =>
    Object.keys(mapAt(outline, ...path))
      .filter(isOfIt)
      .map((key) => [[...path, key], undefined]);
  const all = variantsIn(outline);
  return [
    [['interventions', name], undefined],
    ...within('sweep'),
    ...all.flatMap(([variant, changes]): Edit[] => {
      const isRepeat = all.some(([other, own]) => other !== variant && rest(own) === rest(changes));
      return isRepeat && variant.endsWith(` ${name}`)
        ? [[['variants', variant], undefined]]
        : within('variants', variant);
    }),
  ];
}
