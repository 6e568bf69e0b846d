import * as z from 'zod';
import { graph } from './graph.ts';
import { expression, label, map, setting } from './parts.ts';

const network = map({
  type: z.literal('network'),
  size: setting('The number of people, for a generated graph.'),
  graph,
});

export const population = z.discriminatedUnion('type', [network]);

export const seeding = z.union([expression, map({ nodes: z.array(label) })]);

export type NetworkSpec = z.infer<typeof network>;
export type SeedingSpec = z.infer<typeof seeding>;
