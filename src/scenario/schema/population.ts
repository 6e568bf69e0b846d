import * as z from 'zod';
import { graph } from './graph.ts';
import { column, distribution, expression, label, map, setting } from './parts.ts';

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

const contactsFile = map({ file });
const contacts = z.union([
  z.array(z.array(expression)),
  contactsFile,
  z.record(groupName, z.record(z.string(), expression)),
  file,
]);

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
});
const patches = map({ type: z.literal('patches'), sizes, travel: travel(label), time_away: timeAway });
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
});

export const population = z.discriminatedUnion('type', [mixed, groups, patches, grid, network]);

const selection = map({
  nodes: z.array(label).optional().describe('On a network: these people.'),
  in: label.optional().describe('A group or patch.'),
  cells: setting('On a grid: this many cells, chosen at random.'),
  at: z.array(cell).optional().describe('On a grid: these cells, as [row, column] from 0 or as {x, y}.'),
  count: setting('People in each chosen group, patch or cell.'),
  share: z
    .union([expression, distribution({})])
    .optional()
    .describe('The share of each chosen group, patch or cell.'),
});
export const seeding = z.union([expression, selection, z.array(selection)]);

export type MixedSpec = z.infer<typeof mixed>;
export type GroupsSpec = z.infer<typeof groups>;
export type PatchesSpec = z.infer<typeof patches>;
export type GridSpec = z.infer<typeof grid>;
export type NetworkSpec = z.infer<typeof network>;
export type SizesSpec = z.infer<typeof sizes>;
export type SizesFileSpec = z.infer<typeof sizesFile>;
export type TravelFileSpec = z.infer<typeof travelFile>;
export type RasterFileSpec = z.infer<typeof rasterFile>;
export type CellSpec = z.infer<typeof cell>;
export type SelectionSpec = z.infer<typeof selection>;
