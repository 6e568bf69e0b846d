import { countOf } from '../../base/format.ts';
import { indexOfName } from '../../scenario/names.ts';
import type { PatchesSpec } from '../../scenario/schema/population.ts';
import { outlineCanvas } from './canvas.ts';
import { commutingOf, type Places } from './commuting.ts';
import { notesOn, sizesOf } from './sizes.ts';
import type { Strata, StrataContext } from './strata.ts';

export function patchStrata(spec: PatchesSpec, context: StrataContext): Strata {
  const { labels, sizes, outlines, notes } = sizesOf(spec.sizes, 'patch', context);
  // Spreadsheets and YAML drop the leading zeros of codes such as 01001.
  const bare = (label: string): string => label.replace(/^0+(?=\d+$)/, '');
  const positions = new Map([
    ...labels.map((label, i) => [bare(label), i] as const),
    ...labels.map((label, i) => [label, i] as const),
  ]);
  const places: Places = {
    sizes,
    nameOf: (stratum) => `"${labels[stratum]}"`,
    find: (place, path) => {
      const label = `${place as string}`.normalize();
      return positions.get(label) ?? positions.get(bare(label)) ?? indexOfName('place', label, labels, path);
    },
  };
  const { travellers, notes: travelNotes, ...commuting } = commutingOf(spec, places, context);
  const remarks = notesOn(spec.sizes, notes) + notesOn(spec.travel, travelNotes);
  return {
    kind: 'patches',
    description: `${countOf(labels.length, 'patch', 'patches')}, with ${countOf(Math.round(travellers), 'commuter')} between them${remarks}`,
    sizes,
    labels,
    ...commuting,
    canvas: outlines && (() => outlineCanvas(outlines)),
  };
}
