/** Serves the built app on loopback, with one scenario and its files. A request picks from a list, and names no path. */
import { createReadStream, existsSync, readdirSync, statSync } from 'node:fs';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, extname, join, resolve, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { InputError, refuse, type Warn } from '../base/problem.ts';
import { projectionFileOf, requestsOf } from '../population/inputs.ts';
import { expandCases } from '../scenario/cases.ts';
import { readSource } from '../scenario/source.ts';
import { readScenarioText, scenarioName } from './host.ts';
import { PIPED } from './standard-input.ts';

const SITE = fileURLToPath(new URL('./app', import.meta.url));
const LOOPBACK = '127.0.0.1';
const TYPES: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
};
const HEADERS = {
  'X-Content-Type-Options': 'nosniff',
  'Cross-Origin-Resource-Policy': 'same-origin',
  // A page has its own policy. This one is for workers, which do not inherit it. Unpacking a workbook starts a blob.
  'Content-Security-Policy':
    "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:; connect-src 'self'; frame-ancestors 'none'",
};

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** By the name that a scenario gives it, the path of each of its files that is there. */
function filesOf(text: string, path: string, warn: Warn): Map<string, string> {
  const files = new Map<string, string>();
  try {
    const requests = expandCases(readSource(text, scenarioName(path))).cases.flatMap(({ definition }) =>
      requestsOf(definition),
    );
    const needed = new Set(
      requests.flatMap(({ spec }) => [spec.file, ('attributes' in spec && spec.attributes) || spec.file]),
    );
    const optional = requests.flatMap(({ kind, spec }) =>
      kind === 'density' ? projectionFileOf(spec.file) : [],
    );
    for (const name of [...needed, ...optional]) {
      const file = resolve(dirname(path), name);
      if (isFile(file)) files.set(name, file);
      else if (needed.has(name)) warn({ cause: `there is no file ${file}`, fix: 'Drop it onto the page.' });
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // An invalid scenario still opens, so that it can be corrected in the app.
    warn(error.problem);
  }
  return files;
}

/** Gives the address. Port 0 is any that is free. The scenario is read again for each visit, but its list of files is settled now. */
export async function serveApp(port: number, scenario: string | undefined, warn: Warn): Promise<string> {
  if (!isFile(join(SITE, 'index.html'))) refuse('the app has not been built', 'Run "npm run build".');
  const read = async (own: Warn): Promise<string | undefined> => scenario && readScenarioText(scenario, own);
  const first = await read(warn);
  const files = scenario && first !== undefined ? filesOf(first, scenario, warn) : new Map<string, string>();
  const routes = new Map([
    ['/', join(SITE, 'index.html')],
    ...readdirSync(SITE, { recursive: true, encoding: 'utf8' }).map(
      (name) => [`/${name.replaceAll(sep, '/')}`, join(SITE, name)] as const,
    ),
    ...[...files.values()].map((path, i) => [`/files/${i}`, path] as const),
  ]);
  const respond = async (route: string, response: ServerResponse): Promise<unknown> => {
    if (route === '/start.json') {
      const text = scenario === PIPED ? first : await read(() => undefined);
      response.writeHead(200, {
        ...HEADERS,
        'Content-Type': 'application/json',
        'Cache-Control': 'no-store',
      });
      return response.end(JSON.stringify({ version: 1, scenario: text, files: [...files.keys()] }));
    }
    const path = routes.get(route);
    if (path === undefined || !isFile(path)) return response.writeHead(404, HEADERS).end('Not found\n');
    response.writeHead(200, {
      ...HEADERS,
      'Content-Type': (!route.startsWith('/files/') && TYPES[extname(path)]) || 'application/octet-stream',
      // The name of an asset holds a hash of its content.
      'Cache-Control': route.startsWith('/assets/') ? 'max-age=31536000, immutable' : 'no-store',
    });
    return pipeline(createReadStream(path), response);
  };
  const server = createServer(({ method, url = '', headers: { host = '' } }, response) => {
    // Another site could point its own name at this address, and so read the files.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(host)) response.writeHead(403, HEADERS).end('Forbidden\n');
    else if (method !== 'GET' && method !== 'HEAD')
      response.writeHead(405, { ...HEADERS, Allow: 'GET, HEAD' }).end();
    else
      respond(url.split('?')[0], response).catch(() =>
        response.headersSent ? response.destroy() : response.writeHead(500, HEADERS).end(),
      );
  });
  await new Promise<void>((listening, failed) =>
    server.once('error', failed).listen(port, LOOPBACK, listening),
  );
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}
