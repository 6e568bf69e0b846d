import type {
  CrossedSpec,
  GridSpec,
  GroupsSpec,
  MixedSpec,
  PatchesSpec,
} from '../../scenario/schema/population.ts';
import { crossedStrata } from './crossed.ts';
import { gridStrata } from './grid.ts';
import { groupStrata, mixedStrata } from './groups.ts';
import { patchStrata } from './patches.ts';
import type { Strata, StrataContext } from './strata.ts';

export type StrataSpec = MixedSpec | GroupsSpec | PatchesSpec | CrossedSpec | GridSpec;

export function strataOf(spec: StrataSpec, context: StrataContext): Strata {
  switch (spec.type) {
    case 'mixed':
      return mixedStrata(spec, context);
    case 'groups':
      return groupStrata(spec, context);
    case 'patches':
      return patchStrata(spec, context);
    case 'crossed':
      return crossedStrata(spec, context);
    case 'grid':
      return gridStrata(spec, context);
  }
}
