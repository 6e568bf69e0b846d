import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { loadDataFile } from '../../src/node/series-input.ts';

const TABLE = `day,cases\n${Array.from({ length: 200 }, (_, day) => `${day},${(day * day) % 997}\n`).join('')}`;

async function downloaded(respond: RequestListener): Promise<string> {
  const server = createServer(respond).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const { content } = await loadDataFile(
    `http://127.0.0.1:${(server.address() as AddressInfo).port}/cases.csv`,
  );
  return Buffer.from(content).toString();
}

test.for([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['br', brotliCompressSync],
] as const)(
  'a body in %s is read if it is whole, and refused if it is cut short',
  async ([encoding, pack]) => {
    const sending = (body: Buffer) =>
      downloaded((_, response) => response.writeHead(200, { 'Content-Encoding': encoding }).end(body));
    const packed = pack(TABLE);
    expect(await sending(packed)).toBe(TABLE);
    for (const length of [packed.length >> 1, packed.length - 1])
      await expect(sending(packed.subarray(0, length))).rejects.toThrow('damaged or cut short');
  },
);

test.for<[string, RequestListener, string]>([
  [
    'a connection that ends early',
    (_, response) => response.writeHead(200).write(TABLE, () => response.destroy()),
    'damaged or cut short',
  ],
  ['a part of the file', (_, response) => response.writeHead(206).end(TABLE), 'the server answered 206'],
  ['endless redirection', (_, response) => response.writeHead(302, { Location: '/' }).end(), 'redirected'],
])('%s is refused', ([, respond, cause]) => expect(downloaded(respond)).rejects.toThrow(cause));

test('a redirection is followed', async () => {
  const respond: RequestListener = ({ url }, response) =>
    url === '/moved' ? response.end(TABLE) : response.writeHead(301, { Location: 'moved' }).end();
  expect(await downloaded(respond)).toBe(TABLE);
});
