import { columnNames } from '../../../data/series/columns.ts';
import type { Channel } from '../serve.ts';
import { datasetOf } from './datasets.ts';

/** The columns of numbers in a file of counts over time. The run that reads it gives any warnings. */
export async function listColumns(file: File, { emit }: Channel<string[]>): Promise<void> {
  emit(columnNames((await datasetOf({ [file.name]: file }, [file.name], {})).tables));
}
