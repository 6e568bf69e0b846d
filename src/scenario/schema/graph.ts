import * as z from 'zod';
import { column, distribution, expression, map, setting } from './parts.ts';

const degree = z.union([
  expression,
  distribution({
    transform: setting('An expression in the draw x.'),
    max: setting('Draw again if the transformed value is above this. Default: size - 1.'),
  }),
]);

const fixed = z.boolean().optional().describe('Use one graph for all replicates.');

const file = map({
  type: z.literal('file').optional(),
  file: z.string().describe('A path, relative to the scenario file.'),
  weight: z
    .union([column, z.boolean()])
    .optional()
    .describe('The column of edge weights, by name or by number from 1.'),
  directed: z.boolean().optional().describe('Infection passes only from source to target.'),
  header: z.boolean().optional().describe('Whether the first row names the columns.'),
  source: column.optional().describe('The column in which edges start.'),
  target: column.optional().describe('The column in which edges end.'),
});

export const graph = z.discriminatedUnion('type', [
  file,
  map({ type: z.literal('erdos_renyi'), mean_degree: expression, fixed }),
  map({
    type: z.literal('configuration'),
    degree,
    pairing: z
      .enum(['matching', 'permutation'])
      .optional()
      .describe('How stubs are joined. Permutation doubles every degree.'),
    fixed,
  }),
]);

export type GraphSpec = z.infer<typeof graph>;
export type GraphFileSpec = z.infer<typeof file>;
export type DegreeSpec = z.infer<typeof degree>;
