import type { GraphFileSpec, GraphSpec } from '../../scenario/schema/graph.ts';
import { configuration } from './configuration.ts';
import { erdosRenyi } from './erdos-renyi.ts';
import type { GraphFamily, GraphContext } from './family.ts';

export function familyOf(spec: Exclude<GraphSpec, GraphFileSpec>, context: GraphContext): GraphFamily {
  switch (spec.type) {
    case 'erdos_renyi':
      return erdosRenyi(spec, context);
    case 'configuration':
      return configuration(spec, context);
  }
}
