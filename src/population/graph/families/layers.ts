import { formatNumber } from '../../../base/format.ts';
import { fail } from '../../../base/problem.ts';
import type { Random } from '../../../math/random.ts';
import { sum } from '../../../math/statistics.ts';
import { between } from '../../../scenario/ranges.ts';
import type { FamilySpec } from '../../../scenario/schema/graph.ts';
import type { PartnershipLayer } from '../graph.ts';
import { byLabel, changesIn } from './by-label.ts';
import { MergedEdges } from './merged-edges.ts';
import type { FamilyReader, GraphContext, GraphFamily } from './family.ts';

const MOST_LAYERS = 32;

/**
 * Several graphs over the same people. Most families tie a person's contacts to their number, so each layer
 * after the first shuffles the numbers; otherwise workplaces would be made of whole households.
 */
export function layers(
  spec: FamilySpec<'layers'>,
  context: GraphContext,
  familyOf: FamilyReader,
): GraphFamily {
  const { size, parameters } = context;
  const path = [...context.path, 'layers'];
  const entries = Object.entries(spec.layers);
  if (entries.length === 0 || entries.length > MOST_LAYERS)
    fail(
      path,
      `there are ${entries.length} layers`,
      `Give from 1 to ${MOST_LAYERS}, each a name and a graph.`,
    );
  const parts = entries.map(([name, layer]) => {
    const weightPath = [...path, name, 'weight'];
    const { weight = 1 } = layer;
    const own = { size, parameters, path: [...path, name], labels: context.labels };
    if (
      'file' in layer &&
      /^\p{L}[\p{L}\p{N}_ ]*$/u.test(String(weight)) &&
      !parameters.names().includes(String(weight))
    )
      fail(
        weightPath,
        `a layer's weight is a number, and "${weight}" is not a parameter`,
        'For a column of the file, use "weight_column".',
      );
    return {
      name,
      weight: parameters.number(weight, weightPath, between(0, 1e100)),
      family:
        'file' in layer
          ? (context.files?.get(name) as GraphFamily)
          : ((layer.type === 'communities' ? undefined : byLabel(layer, own, familyOf)) ??
            familyOf(layer, own)),
    };
  });
  const isMeasured = parts.some(({ family }) => family.isMeasured);
  const followsLabels = parts.some(({ family }) => family.followsLabels);
  const divided = parts.filter(({ family }) => family.communities);
  if (divided.length > 1) {
    fail(
      { path: [...path, divided[1].name], onKey: true },
      `the layer "${divided[0].name}" already divides the people into communities`,
      'For several layers in each community, make the graph "communities" and put "layers" within it.',
    );
  }
  if (isMeasured && divided.length > 0)
    fail(
      { path: [...path, divided[0].name], onKey: true },
      'communities cannot be drawn over people who come from a file',
      'Give the file "attributes" and "groups".',
    );
  const communities = divided.at(0)?.family.communities;
  const expectedEdges = sum(parts.map(({ family }) => family.expectedEdges));
  const weights = parts.map(({ weight }) => weight);
  const described = parts.map(
    ({ name, weight, family }) =>
      `${name} (${family.description}${weight === 1 ? '' : `, weight ${formatNumber(weight)}`})`,
  );
  return {
    key: `layers ${JSON.stringify(parts.map(({ name, weight, family }) => [name, weight, family.key]))}`,
    description: `layers ${described.join(', ')}`,
    expectedEdges,
    isConstant:
      parts.every(({ family }) => family.isMeasured) || (parts.length === 1 && parts[0].family.isConstant),
    followsLabels,
    changes: changesIn(parts.map(({ family }) => family)),
    isClustered: parts.some(({ family }) => family.isClustered),
    layers: parts.map(({ name, weight }) => ({ name, weight })),
    communities,
    generate: (random, scratch, strata) => {
      const merged = new MergedEdges('layers', expectedEdges, scratch);
      const personAt = scratch.integers('personAt', size);
      for (let node = 0; node < size; node++) personAt[node] = node;
      let groupOf: Int32Array | undefined;
      const pools: PartnershipLayer[] = [];
      parts.forEach(({ family, weight }, layer) => {
        const keepsNumbers = family.isMeasured ?? family.followsLabels;
        if (!keepsNumbers && (layer > 0 || isMeasured))
          shuffleWithin(personAt, communities?.sizes ?? [size], random);
        const {
          ends,
          weights: own,
          groupOf: groups,
          partnerships = [],
        } = family.generate(random, scratch, strata);
        if (own) merged.weighNext(own);
        for (let at = 0; at < ends.length; at += 2) {
          if (keepsNumbers) merged.add(ends[at], ends[at + 1], layer);
          else merged.add(personAt[ends[at]], personAt[ends[at + 1]], layer);
        }
        pools.push(...partnerships.map((pool) => ({ ...pool, layer, weight })));
        groupOf ??= groups;
      });
      return {
        size,
        groupOf,
        partnerships: pools.length > 0 ? pools : undefined,
        ...merged.finish(weights, scratch),
      };
    },
  };
}

/** Everyone stays in their community. */
function shuffleWithin(people: Int32Array, sizes: readonly number[], random: Random): void {
  let start = 0;
  for (const size of sizes) random.shuffle(people.subarray(start, (start += size)));
}
