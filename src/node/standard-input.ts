/** Input that is piped in, which a command names as "-". */
import { formatBytes } from '../base/format.ts';
import { refuseFile } from '../data/text.ts';

export const PIPED = '-';

/** `name` stands for it in messages. */
export async function readPiped(name: string, mostBytes: number): Promise<Uint8Array> {
  if (process.stdin.isTTY) refuseFile(name, 'nothing is piped in', 'Pipe it in, or name a file.');
  if (process.stdin.readableEnded)
    refuseFile(name, 'it can be read only once', 'Name the other inputs as files.');
  return gather(process.stdin, name, mostBytes);
}

export async function gather(
  stream: AsyncIterable<Uint8Array>,
  name: string,
  mostBytes: number,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of stream) {
    length += chunk.length;
    if (length > mostBytes)
      refuseFile(
        name,
        `it holds more than ${formatBytes(mostBytes)}`,
        'Keep only the rows and columns you need.',
      );
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
