import type { Result } from '../../../ensemble/result.ts';
import {
  replicatesCsv,
  strataCsv,
  summaryJson,
  trajectoriesCsv,
  treeCsv,
} from '../../../report/run/files.ts';
import type { Channel } from '../serve.ts';

const TABLES = {
  'summary.json': (result: Result) => [summaryJson(result)],
  'trajectories.csv': trajectoriesCsv,
  'replicates.csv': replicatesCsv,
  'strata.csv': strataCsv,
  'tree.csv': treeCsv,
};

export type TableName = keyof typeof TABLES;

export function writeTable(
  { result, name }: { result: Result; name: TableName },
  { emit }: Channel<Blob>,
): void {
  emit(new Blob([[...TABLES[name](result)].join('')]));
}
