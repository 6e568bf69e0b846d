import { writeFileSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { startApp } from '../support/chromium.js';
import { epiloom, temporaryFolder } from '../support/cli.ts';

const SCENARIO = `
parameters: {beta: 1, gamma: 1}
model: sir
population: {type: network, graph: {file: data/edges.csv}}
run: {days: 5}
variants: {a: {}, b: {population.graph.attributes: people.html}}
`;

/** Unlike fetch, this sends the path and the host as they are written. */
async function get(
  url: string,
  path: string,
  options: object = {},
): Promise<{ status?: number; type?: string; body: string }> {
  const response = await new Promise<IncomingMessage>((resolve, reject) =>
    request(url, { path, ...options }, resolve)
      .on('error', reject)
      .end(),
  );
  return { status: response.statusCode, type: response.headers['content-type'], body: await text(response) };
}

test('the server gives out the app and the files of its scenario, and nothing else', async () => {
  const folder = temporaryFolder({
    'flu.yaml': SCENARIO,
    'data/edges.csv': 'a,b\n',
    'people.html': '<p>',
    'private.txt': 'private',
  });
  const { url, stop } = await startApp(join(folder, 'flu.yaml'));
  onTestFinished(stop);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect((await get(url, '/?from=mail')).body).toContain('<title>Epiloom</title>');
  const files = ['data/edges.csv', 'people.html'];
  expect(JSON.parse((await get(url, '/start.json')).body)).toEqual({ version: 1, scenario: SCENARIO, files });
  expect((await get(url, '/files/0')).body).toBe('a,b\n');
  expect(await get(url, '/files/1')).toMatchObject({ type: 'application/octet-stream', body: '<p>' });

  // Naming another file later does not bring it within reach.
  writeFileSync(join(folder, 'flu.yaml'), SCENARIO.replace('people.html', 'private.txt'));
  expect(JSON.parse((await get(url, '/start.json')).body)).toMatchObject({
    scenario: expect.stringContaining('private.txt'),
    files,
  });
  const others = [
    '/private.txt',
    '/flu.yaml',
    '/files/2',
    '/files/private.txt',
    '/files/0/../../private.txt',
    '/../cli.js',
    '/%2e%2e/cli.js',
    '/assets',
    '/%',
  ];
  for (const path of others) expect([path, (await get(url, path)).status]).toEqual([path, 404]);
  expect((await get(url, '/files/0', { headers: { host: 'other.test' } })).status).toBe(403);
  expect((await get(url, '/files/0', { method: 'PUT' })).status).toBe(405);

  const taken = epiloom(['app', '--port', new URL(url).port]);
  expect(taken).toMatchObject({ status: 2, stderr: expect.stringContaining('is in use') });
});

test('a broken scenario is served for repair, and a missing one or a bad port is refused', async () => {
  const { url, stop, stderr } = await startApp(
    join(temporaryFolder({ 'flu.yaml': 'modle: sir' }), 'flu.yaml'),
  );
  onTestFinished(stop);
  expect(JSON.parse((await get(url, '/start.json')).body).scenario).toBe('modle: sir');
  expect(stderr()).toContain('Did you mean "model"?');
  expect(epiloom(['app', 'none.yaml', '--port', '0'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('there is no file'),
  });
  expect(epiloom(['app', '--port', 'http'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('not a port'),
  });
});
