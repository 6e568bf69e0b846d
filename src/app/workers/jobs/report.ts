import type { Result } from '../../../ensemble/result.ts';
import { picturesOf } from '../../../report/run/pictures.ts';
import type { Channel } from '../serve.ts';

export function drawReport(result: Result, { emit }: Channel<string>): void {
  emit(picturesOf(result).report);
}
