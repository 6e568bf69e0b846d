import * as z from 'zod';
import { column, distribution, expression, labels, map, name, setting } from './parts.ts';

const drawn = distribution({
  transform: setting('An expression in the draw x.'),
  max: setting('Draw again if the transformed value is above this. Default: size - 1.'),
});

const degree = z.union([expression, drawn]);

const sameness = {
  fixed: z.boolean().optional().describe('Use one graph for all replicates.'),
  seed: setting('Use the one graph that this seed gives, whatever run.seed is.'),
};

export const graphFile = map({
  type: z.literal('file').optional(),
  file: z.string().describe('A path, relative to the scenario file.'),
  weight: z
    .union([column, z.boolean()])
    .optional()
    .describe('The attribute or column of edge weights, by name or by number from 1.'),
  directed: z
    .boolean()
    .optional()
    .describe('Infection passes only from source to target. Default: what the file declares, or false.'),
  header: z.boolean().optional().describe('Whether the first row names the columns.'),
  source: column.optional().describe('The column in which edges start.'),
  target: column.optional().describe('The column in which edges end.'),
  attributes: z
    .string()
    .optional()
    .describe('A table with a row for each node, relative to the scenario file.'),
  groups: column.optional().describe('The node attribute whose values are the groups.'),
  timed: z
    .enum(['duration', 'replay'])
    .optional()
    .describe('Weight each pair by its share of the time in contact, or replay the contacts in order.'),
  time: column.optional().describe('The column of times.'),
  time_unit: z
    .enum(['milliseconds', 'seconds', 'minutes', 'hours', 'days'])
    .optional()
    .describe('The unit of times and of the resolution. Default: seconds.'),
  resolution: z
    .number()
    .optional()
    .describe('How long the contact in a row lasts. Default: the smallest gap between times.'),
  repeat: z
    .union([z.boolean(), z.number()])
    .optional()
    .describe('The days after which a recording starts again, or false. Default: the whole days it spans.'),
});

/** The families that hold no other graph, each with further keys that depend on where it stands. */
function families<Extra extends z.ZodRawShape>(extra: Extra) {
  return [
    map({ type: z.literal('erdos_renyi'), mean_degree: expression, ...extra }),
    map({
      type: z.literal('configuration'),
      degree,
      pairing: z
        .enum(['matching', 'permutation'])
        .optional()
        .describe('How stubs are joined. Permutation doubles every degree.'),
      ...extra,
    }),
    map({ type: z.literal('regular'), degree: expression, ...extra }),
    map({
      type: z.literal('watts_strogatz'),
      mean_degree: expression.describe('An even number of neighbours on the ring.'),
      rewiring: expression.describe('The chance that an edge is moved to a random person.'),
      ...extra,
    }),
    map({ type: z.literal('barabasi_albert'), mean_degree: expression, ...extra }),
    map({
      type: z.literal('lattice'),
      degree: setting('4 (default), 6 (with one diagonal) or 8 (with both).'),
      columns: setting('Default: the square root of the size.'),
      wrap: z.boolean().optional().describe('Join opposite sides, so that there is no border.'),
      ...extra,
    }),
    map({
      type: z.literal('households'),
      size: z
        .union([expression, drawn, map({ shares: z.record(z.string(), expression) })])
        .describe(
          'People in a household: a number, a distribution, or the share of households of each size.',
        ),
      ...extra,
    }),
  ] as const;
}

function partnershipsOf<Extra extends z.ZodRawShape>(extra: Extra) {
  return map({
    type: z.literal('partnerships'),
    mean_degree: expression.describe('The mean number of partners that a person has at any time.'),
    max_degree: expression.describe('The most partners that a person has at once.'),
    duration: expression.describe('The mean days that a partnership lasts.'),
    ...extra,
  });
}

function communitiesOf<Within extends z.ZodType, Extra extends z.ZodRawShape>(within: Within, extra: Extra) {
  return map({
    type: z.literal('communities'),
    count: setting('The number of communities, all of one size.'),
    sizes: z
      .union([z.array(expression), z.record(z.string(), expression)])
      .optional()
      .describe('The people in each community, or its share, as a list or by name.'),
    within,
    bridges: expression.describe('The number of edges between communities, in all.'),
    ...extra,
  });
}

function layersOf<Layer extends z.ZodType, Extra extends z.ZodRawShape>(layer: Layer, extra: Extra) {
  return map({ type: z.literal('layers'), layers: z.record(name, layer), ...extra });
}

// Communities and layers may hold each other, but neither itself, so the schema needs no recursion.
const weight = setting("The weight of this layer's edges. Default: 1.");
const plain = z.discriminatedUnion('type', families({}));
const byLabel = {
  in: labels.optional().describe('Only people who start with these labels are in this layer.'),
  by: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .describe('A separate graph for each label of these dimensions.'),
  headed_by: labels.optional().describe('Each household has someone with these labels.'),
};
const layerFile = map({
  ...graphFile.shape,
  weight,
  weight_column: graphFile.shape.weight,
  timed: z.literal('duration').optional().describe('Weight each pair by its share of the time in contact.'),
});
const layer = z.discriminatedUnion('type', [
  layerFile,
  ...families({ weight, ...byLabel }),
  partnershipsOf({ weight, ...byLabel }),
  communitiesOf(plain, { weight }),
]);
const within = z.discriminatedUnion('type', [
  ...families({}),
  layersOf(z.discriminatedUnion('type', families({ weight })), {}),
]);

export const graph = z.discriminatedUnion('type', [
  graphFile,
  ...families(sameness),
  partnershipsOf(sameness),
  communitiesOf(within, sameness),
  layersOf(layer, sameness),
]);

export type GraphSpec = z.infer<typeof graph>;
export type GraphFileSpec = z.infer<typeof graphFile>;
export type FamilySpec<Type = string> = Extract<GraphSpec, { type: Type }>;
export type LabelledLayerSpec = Exclude<z.infer<typeof layer>, { type?: 'file' | 'communities' }>;
export type DegreeSpec = z.infer<typeof degree>;
