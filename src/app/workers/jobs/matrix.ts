import { readMatrix } from '../../../data/places/matrix.ts';
import { decode, unpack } from '../../../data/text.ts';
import type { Channel } from '../serve.ts';

/** The number of groups in a contact matrix. The run that follows gives any warnings. */
export async function countGroups(file: File, { emit }: Channel<number>): Promise<void> {
  const bytes = await unpack(new Uint8Array(await file.arrayBuffer()), file.name);
  emit(readMatrix(decode(bytes, file.name, () => undefined)).size);
}
