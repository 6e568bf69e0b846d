import { countOf } from '../../base/format.ts';
import { Dimensions } from '../../scenario/dimensions.ts';
import type { PatchesSpec } from '../../scenario/schema/population.ts';
import { outlineCanvas } from './canvas.ts';
import { commutingOf, labelledPlaces } from './commuting.ts';
import { notesOn, sizesOf } from './sizes.ts';
import type { Strata, StrataContext } from './strata.ts';

export function patchStrata(spec: PatchesSpec, context: StrataContext): Strata {
  const { labels, sizes, outlines, notes } = sizesOf(spec.sizes, 'patch', context);
  const {
    travellers,
    notes: travelNotes,
    ...commuting
  } = commutingOf(spec, labelledPlaces(labels, sizes), context);
  const remarks = notesOn(spec.sizes, notes) + notesOn(spec.travel, travelNotes);
  return {
    kind: 'patches',
    description: `${countOf(labels.length, 'patch', 'patches')}, with ${countOf(Math.round(travellers), 'commuter')} between them${remarks}`,
    sizes,
    dimensions: Dimensions.of('patch', labels),
    ...commuting,
    canvas: outlines && (() => outlineCanvas(outlines)),
  };
}
