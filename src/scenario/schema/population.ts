import * as z from 'zod';
import { graph } from './graph.ts';
import { seriesFile } from './model.ts';
import { column, distribution, expression, identifier, label, labels, map, setting } from './parts.ts';

const file = z.string().describe('A path, relative to the scenario file.');

// Otherwise a misspelt key beside "file" would pass as the name of a group.
const groupName = z.string().regex(/^(?!file$)/);

const sizesFile = map({
  file,
  id: column.optional().describe('The column or GeoJSON property that holds the labels.'),
  column: column.optional().describe('The column or GeoJSON property that holds the sizes.'),
  row: label.optional().describe('In a table with a column for each group, the row to read.'),
  scale: setting('Multiplies every size: 1000 for a table in thousands.'),
  merge_from: label.optional().describe('Adds all later groups to this one.'),
});
const sizes = z.union([sizesFile, z.record(groupName, expression), z.array(expression), file]);

const contactsFile = map({
  file,
  bands: z
    .union([z.literal('labels'), z.number(), z.array(z.number())])
    .optional()
    .describe(
      "Regroups the matrix from its own age bands: their width, their first ages, or `labels` for the file's.",
    ),
  sizes: sizes.optional().describe("The people in each of the file's bands, by which they are weighted."),
});
const matrix = z.array(z.array(expression));
const entries = z.record(groupName, z.record(groupName, expression));
const oneMatrix = z.union([matrix, contactsFile, entries, file]);
const contacts = z.union([matrix, contactsFile, entries, z.record(groupName, oneMatrix), file]);
const aboutContacts = {
  ages: z.array(z.number()).optional().describe('The first age of each label, if the labels do not say.'),
  reciprocal: z
    .boolean()
    .optional()
    .describe('Evens out the contacts that two groups report with each other.'),
};

const ageing = {
  ageing: z
    .union([expression, z.record(z.string(), expression)])
    .optional()
    .describe('The mean days in a label before the next.'),
  ageing_every: setting('Moves people up at once, every so many days, and not continuously.'),
};

const travelFile = map({
  file,
  origin: column.optional(),
  destination: column.optional(),
  people: column.optional(),
});
function travel<Place extends z.ZodType>(place: Place) {
  const trip = z.union([
    map({ origin: place, destination: place, people: expression }),
    z.tuple([place, place, expression]),
  ]);
  return z.union([z.array(trip), travelFile, file]).optional();
}
const timeAway = setting('The share of their time that travellers spend at the destination. Default: 1/3.');
const contactsPerDay = setting('Multiplies every contagion. Default: 1.');

const cell = z.union([z.tuple([expression, expression]), map({ x: expression, y: expression })]);

const rasterFile = map({
  type: z.literal('file').optional(),
  file,
  values: z
    .enum(['counts', 'density'])
    .optional()
    .describe('People per cell (the default), or per square kilometre.'),
  crop: z
    .array(z.number())
    .optional()
    .describe('[west, south, east, north], in the coordinates of the file.'),
  coarsen: z.number().optional().describe('Joins blocks of this many by this many cells.'),
});
const pressure = {
  home: setting("The weight on one's own cell. Default: 0.9."),
  away: setting('The weight shared among the targets. Default: 0.1.'),
  threshold: setting('A cell presses on others only with more infectious people than this. Default: 0.'),
};

const mixed = map({ type: z.literal('mixed'), size: expression, contacts: contactsPerDay });
const groups = map({
  type: z.literal('groups'),
  sizes,
  labels: z.array(label).optional().describe('Names for the groups, in order.'),
  contacts,
  ...aboutContacts,
  ...ageing,
});
const patches = map({
  type: z.literal('patches'),
  sizes,
  travel: travel(label),
  time_away: timeAway,
  ...ageing,
});

const dimension = map({
  sizes: sizes.optional().describe('The share of each label.'),
  labels: z
    .array(label)
    .optional()
    .describe('The labels, in order. With no sizes, everyone starts in the first.'),
  contacts: contacts.optional(),
  ...aboutContacts,
  travel: travel(label),
  time_away: timeAway,
  ...ageing,
  strains: z
    .array(label)
    .optional()
    .describe('Makes this the dimension of strains, which every contagion passes on.'),
  cross_immunity: z
    .union([expression, matrix, z.record(z.string(), z.record(z.string(), expression))])
    .optional()
    .describe('Row i, column j: how far an infection with strain i protects against strain j, from 0 to 1.'),
  memory: z.enum(['all', 'latest']).optional().describe('Which past infections protect. Default: all.'),
});
const jointFile = map({
  file,
  column: column.optional().describe('The column that holds the sizes.'),
  where: seriesFile.shape.where,
});
const crossed = map({
  type: z.literal('crossed'),
  size: setting('The number of people. It rescales a table of sizes.'),
  sizes: z
    .union([jointFile, z.array(z.record(z.string(), label)), file])
    .optional()
    .describe('A table with a column for each dimension, and one of sizes.'),
  dimensions: z.record(identifier, dimension),
});
const grid = map({
  type: z.literal('grid'),
  rows: expression.optional(),
  columns: expression.optional(),
  size: setting('The number of people. With a raster, it rescales the map.'),
  density: z
    .discriminatedUnion('type', [
      rasterFile,
      map({ type: z.literal('uniform') }),
      map({ type: z.literal('gaussian'), sd: expression }),
    ])
    .optional(),
  spread: z
    .discriminatedUnion('type', [
      map({ type: z.literal('neighbours'), ...pressure }),
      map({
        type: z.literal('gaussian'),
        sd: expression,
        count: setting('Targets per cell. Default: 8.'),
        ...pressure,
      }),
    ])
    .optional(),
  travel: travel(cell),
  time_away: timeAway,
});
const network = map({
  type: z.literal('network'),
  size: setting('The number of people, for a generated graph.'),
  graph,
  dimensions: z
    .record(
      identifier,
      map({
        sizes: dimension.shape.sizes,
        labels: dimension.shape.labels,
        column: column
          .optional()
          .describe("The node attribute that holds the labels. Default: the dimension's name."),
      }),
    )
    .optional()
    .describe('Attributes of the people, drawn by their shares or read from the nodes.'),
});

export const population = z.discriminatedUnion('type', [mixed, groups, patches, crossed, grid, network]);

const selection = map({
  nodes: z.array(label).optional().describe('On a network: these people.'),
  in: labels.optional().describe('Among people with these labels.'),
  cells: setting('On a grid: this many cells, chosen at random.'),
  at: z.array(cell).optional().describe('On a grid: these cells, as [row, column] from 0 or as {x, y}.'),
  count: setting('People with the labels, or in each chosen cell.'),
  share: z
    .union([expression, distribution({})])
    .optional()
    .describe('The share of each chosen group, patch or cell.'),
});
export const seeding = z.union([expression, selection, z.array(selection)]);

/** Each dimension as it is written, and where. Groups and patches are one dimension. */
export function dimensionSpecsOf(
  spec: z.infer<typeof population>,
): { name: string; spec: DimensionSpec; path: string[] }[] {
  if (spec.type === 'groups' || spec.type === 'patches')
    return [{ name: spec.type === 'groups' ? 'group' : 'patch', spec, path: ['population'] }];
  const dimensions: Record<string, DimensionSpec> = ('dimensions' in spec && spec.dimensions) || {};
  return Object.entries(dimensions).map(([name, each]) => ({
    name,
    spec: each,
    path: ['population', 'dimensions', name],
  }));
}

export type MixedSpec = z.infer<typeof mixed>;
export type GroupsSpec = z.infer<typeof groups>;
export type PatchesSpec = z.infer<typeof patches>;
export type CrossedSpec = z.infer<typeof crossed>;
export type DimensionSpec = z.infer<typeof dimension>;
export type MatrixSpec = z.infer<typeof oneMatrix>;
export type ContactsFileSpec = z.infer<typeof contactsFile>;
export type GridSpec = z.infer<typeof grid>;
export type NetworkSpec = z.infer<typeof network>;
export type SizesSpec = z.infer<typeof sizes>;
export type SizesFileSpec = z.infer<typeof sizesFile>;
export type TravelFileSpec = z.infer<typeof travelFile>;
export type RasterFileSpec = z.infer<typeof rasterFile>;
export type CellSpec = z.infer<typeof cell>;
export type SelectionSpec = z.infer<typeof selection>;
