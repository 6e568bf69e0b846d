import type { Result } from '../../../ensemble/result.ts';
import { RESULT_FILES } from '../../../report/run/files.ts';
import type { Channel } from '../serve.ts';

export type TableName = keyof typeof RESULT_FILES;

export function writeTable(
  { result, name }: { result: Result; name: TableName },
  { emit }: Channel<Blob>,
): void {
  emit(new Blob([[...RESULT_FILES[name](result)].join('')]));
}
