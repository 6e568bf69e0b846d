/** histories.json: for each draw of a calibration, the random numbers with which a stochastic model followed the data. */
import * as z from 'zod';
import { refuseFile, type TextFile } from '../text.ts';

const whole = z.number().int().min(0);
const histories = z.object({
  version: z.literal(1),
  /** The last day of the data. */
  day: whole,
  /** The last day of each leg. Without legs, a history is the whole of one replicate of `seed`. */
  legs: z.array(whole),
  seed: whole,
  /** The seed of each leg, or else the number of the replicate; and a weighted sum of the compartments on `day`. */
  rows: z.array(z.object({ seeds: z.array(whole).min(1), check: z.number() })).min(1),
});

export type Histories = z.infer<typeof histories>;

function isConsistent({ day, legs, rows }: Histories): boolean {
  return (
    legs.every((end, i) => end > (legs[i - 1] ?? -1)) &&
    (legs.at(-1) ?? day) === day &&
    rows.every(({ seeds }) => seeds.length === Math.max(1, legs.length))
  );
}

export function readHistories({ name, text }: TextFile): Histories {
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    // It is refused below.
  }
  const { version } = (content ?? {}) as { version?: unknown };
  if (typeof version === 'number' && version > 1)
    refuseFile(
      name,
      `this file is in format ${version}, and this Epiloom reads format 1`,
      'Upgrade Epiloom.',
    );
  const { data } = histories.safeParse(content);
  if (data && isConsistent(data)) return data;
  refuseFile(
    name,
    'this is not a whole file of histories',
    'Name the histories.json that "epiloom calibrate" wrote.',
  );
}
