import type { FamilySpec } from '../../../scenario/schema/graph.ts';
import { barabasiAlbert } from './barabasi-albert.ts';
import { communities } from './communities.ts';
import { configuration } from './configuration.ts';
import { erdosRenyi } from './erdos-renyi.ts';
import type { GraphFamily, GraphContext } from './family.ts';
import { households } from './households.ts';
import { lattice } from './lattice.ts';
import { layers } from './layers.ts';
import { partnerships } from './partnerships.ts';
import { regular } from './regular.ts';
import { wattsStrogatz } from './watts-strogatz.ts';

export function familyOf(spec: FamilySpec, context: GraphContext): GraphFamily {
  switch (spec.type) {
    case 'erdos_renyi':
      return erdosRenyi(spec, context);
    case 'configuration':
      return configuration(spec, context);
    case 'regular':
      return regular(spec, context);
    case 'watts_strogatz':
      return wattsStrogatz(spec, context);
    case 'barabasi_albert':
      return barabasiAlbert(spec, context);
    case 'lattice':
      return lattice(spec, context);
    case 'households':
      return households(spec, context);
    case 'partnerships':
      return partnerships(spec, context);
    case 'communities':
      return communities(spec, context, familyOf);
    case 'layers':
      return layers(spec, context, familyOf);
  }
}
