/** A file from a URL. This does not use fetch, which takes a compressed body that is cut short for a whole one. */
import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { VERSION } from '../base/version.ts';

const MOST_REDIRECTS = 20;
const HEADERS = { accept: '*/*', 'accept-encoding': 'gzip, br', 'user-agent': `epiloom/${VERSION}` };
const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** The decoded body, which fails if it ends early. Errors have messages that complete "the download failed: ". */
export async function* bodyOf(address: URL, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const response = await responseFrom(address, signal);
  // Some servers name a character set here, which needs no decoding.
  const decoders = (response.headers['content-encoding'] ?? '')
    .toLowerCase()
    .split(/\s*,\s*/)
    .flatMap((encoding) => DECODERS.get(encoding)?.() ?? []);
  const body = decoders.reduceRight<Readable>((from, to) => pipeline(from, to, () => undefined), response);
  try {
    yield* body as AsyncIterable<Uint8Array>;
  } catch (cause) {
    throw new Error('the data is damaged or cut short', { cause });
  }
}

async function responseFrom(address: URL, signal: AbortSignal): Promise<IncomingMessage> {
  for (let url = address, redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const { get } = await (url.protocol === 'https:' ? import('node:https') : import('node:http'));
    const request = get(url, { headers: HEADERS, signal });
    const [response] = (await once(request, 'response')) as [IncomingMessage];
    // From here on, the response reports the same errors.
    request.on('error', () => undefined);
    const { statusCode = 0, statusMessage = '', headers } = response;
    if (statusCode === 200 || statusCode === 203) return response;
    response.destroy();
    if (statusCode < 300 || statusCode >= 400 || headers.location === undefined)
      throw new Error(`the server answered ${statusCode} ${statusMessage}`.trim());
    url = new URL(headers.location, url);
  }
  throw new Error(`it was redirected more than ${MOST_REDIRECTS} times`);
}
