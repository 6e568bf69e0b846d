import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatDate } from '../../../src/base/dates.ts';
import { formatProblem, reworded } from '../../../src/base/problem.ts';
import { asFlag } from '../../../src/cli/task-flags.ts';
import { readDataset } from '../../../src/data/series/dataset.ts';
import type { ReadOptions } from '../../../src/data/series/options.ts';
import { survey } from '../../../src/fit/survey.ts';

export const sample = (name: string): Buffer => readFileSync(join(import.meta.dirname, 'files', name));

/** A long table from 2021-03-01, with the counts of each line of labels. */
export function long(header: string, series: Record<string, readonly (number | string)[]>): string {
  const rows = Object.entries(series).flatMap(([labels, counts]) =>
    counts.map((count, i) => `${formatDate(18_687 + i)},${labels},${count}`),
  );
  return [`date,${header}`, ...rows].join('\n');
}

/** What `epiloom data` shows. */
export async function shown(content: string | Uint8Array, options: ReadOptions = {}, place?: string) {
  const dataset = await readDataset([{ name: 'cases.csv', content }], options);
  const found = survey(dataset, { places: place === undefined ? [] : [place], wording: asFlag });
  const [{ data }] = found.places;
  return {
    ...data.counts[0],
    period: data.period,
    dates: data.series.map(({ date }) => date),
    places: Object.fromEntries(found.overview.map((each) => [each.place, each.cases])),
    notes: [...found.files[0].notes, ...data.notes].join('\n'),
    warnings: found.warnings.map((warning) => formatProblem(reworded(warning, asFlag))).join('\n'),
  };
}
