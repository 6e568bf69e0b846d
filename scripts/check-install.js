// Installs the package outside the checkout in each way that users can, and uses it as they would.
// Name some of the ways to try only those: node scripts/check-install.js local global
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { build, preview } from 'vite';
import { launchChromium, NO_CHROMIUM } from '../test/support/chromium.js';

const ROOT = join(import.meta.dirname, '..');
const FIXTURES = join(ROOT, 'test', 'install');
const IS_WINDOWS = process.platform === 'win32';
const SHIPPED =
  /^(dist\/.+\.(js|d\.ts|json|txt|html|css|svg)|examples\/.+|package\.json|README\.md|LICENSE)$/;

// The space is deliberate.
const scratch = mkdtempSync(join(tmpdir(), 'epiloom install '));
const read = (...parts) => readFileSync(join(...parts), 'utf8');

function execute(command, args, cwd, env = {}) {
  // On Windows, npm and the commands that it installs are batch files, which only a shell can start.
  const shell = IS_WINDOWS && command !== process.execPath;
  const [file, ...rest] = shell
    ? [[command, ...args].map((word) => `"${word}"`).join(' ')]
    : [command, ...args];
  return execFileSync(file, rest, {
    cwd,
    shell,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

async function step(label, work) {
  const startedAt = performance.now();
  const outcome = await work();
  console.log(`ok  ${label} (${Math.round((performance.now() - startedAt) / 1000)} s)`);
  return outcome;
}

async function pack() {
  const [{ filename, files }] = Object.values(
    JSON.parse(execute('npm', ['pack', '--json', '--pack-destination', scratch], ROOT)),
  );
  const strays = files.map(({ path }) => path).filter((path) => !SHIPPED.test(path));
  assert.deepEqual(strays, [], 'The package holds files that it does not need.');
  const tarball = join(scratch, filename);
  const { messages, pkg } = await publint({
    pack: { tarball: new Uint8Array(readFileSync(tarball)).buffer },
  });
  assert.deepEqual(
    messages.map((message) => formatMessage(message, pkg)),
    [],
  );
  return tarball;
}

function install(way, source, isGlobal) {
  const folder = join(scratch, way);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  const prefix = join(folder, 'prefix');
  const where = isGlobal ? ['--global', '--prefix', prefix] : [];
  execute('npm', ['install', ...source, ...where, '--prefer-offline', '--no-audit', '--no-fund'], folder);
  const [bin, modules] = !isGlobal
    ? [join(folder, 'node_modules', '.bin'), folder]
    : IS_WINDOWS
      ? [prefix, prefix]
      : [join(prefix, 'bin'), join(prefix, 'lib')];
  return { folder, command: join(bin, 'epiloom'), home: join(modules, 'node_modules', 'epiloom') };
}

function useCommands({ folder, command }) {
  const env = { NODE_OPTIONS: `--import=${pathToFileURL(join(FIXTURES, 'watch.js'))}` };
  const epiloom = (line) => {
    writeFileSync(join(folder, 'watched.txt'), '');
    const output = execute(command, line.split(' '), folder, env);
    return { output, watched: read(folder, 'watched.txt') };
  };
  for (const example of ['network-distancing', 'city-grid', 'boarding-school']) epiloom(`init ${example}`);

  const network = epiloom(
    'run network-distancing.yaml --set population.size=1000 --replicates 4 --threads 2 --out network',
  );
  assert.equal(network.watched.match(/^thread$/gm)?.length, 2, 'The study did not run on two threads.');
  assert.match(read(folder, 'network', 'report.html'), /<svg/);

  const grid = epiloom('run city-grid.yaml --set run.days=10 --replicates 1 --json');
  assert.match(grid.watched, /^export pressOnTargets$/m, 'The grid ran without its SIMD loops.');
  assert.ok(JSON.parse(grid.output).cases.length > 0);

  const fit = epiloom('fit model boarding-school.yaml boarding-school.csv --observe I=in_bed --json');
  const { estimate } = JSON.parse(fit.output).parameters.beta;
  assert.ok(Math.abs(estimate - 1.66) < 0.05, `The boarding school's beta came out as ${estimate}.`);
}

async function inPage(browser, url, work) {
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.setDefaultTimeout(120_000);
  await page.goto(url);
  await work(page).finally(() => assert.deepEqual(errors, []));
  await page.close();
}

async function useApp({ folder, home }, browser) {
  const args = [join(home, 'dist', 'cli.js'), 'app', 'boarding-school.yaml', '--port', '0'];
  const server = spawn(process.execPath, args, { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const [greeting] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
    const url = /http\S+/.exec(greeting)?.[0] ?? assert.fail('The app did not start.');
    await inPage(browser, url, (page) =>
      page.locator('.tiles > div', { hasText: /peak number infected\s*\d/i }).waitFor(),
    );
  } finally {
    server.kill();
  }
}

function useTypes({ folder, command }) {
  cpSync(FIXTURES, folder, { recursive: true });
  const strict = { strict: true, target: 'es2022', typeRoots: [join(ROOT, 'node_modules', '@types')] };
  for (const compilerOptions of [
    { ...strict, module: 'preserve', lib: ['es2022', 'dom'], types: [], noEmit: true },
    { ...strict, module: 'nodenext', lib: ['es2022'], types: ['node'] },
  ]) {
    const project = { compilerOptions, files: ['page.ts', 'script.ts'] };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(project));
    execute(process.execPath, [join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc')], folder);
  }
  execute(command, ['init', 'office'], folder);
  execute(process.execPath, ['script.js'], folder);
  assert.ok(existsSync(join(folder, 'from-script', 'summary.json')));
}

async function useVite({ folder }, browser) {
  const warnings = [];
  const onwarn = ({ message }) => warnings.push(message);
  const config = {
    root: folder,
    configFile: false,
    logLevel: 'error',
    build: { chunkSizeWarningLimit: 1000, rolldownOptions: { onwarn } },
  };
  await build(config);
  assert.deepEqual(warnings, []);
  const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
  await inPage(browser, server.resolvedUrls.local[0], async (page) => {
    const { attackRate, rt, html } = await page.evaluate('found');
    assert.ok(attackRate > 0.8 && attackRate < 1, `The attack rate came out as ${attackRate}.`);
    assert.ok(Math.abs(rt - 1) < 0.01, `Rt of a flat series came out as ${rt}.`);
    assert.match(html, /<svg/);
  }).finally(() => server.close());
}

const browser = (await launchChromium()) ?? assert.fail(NO_CHROMIUM);
try {
  const tarball = await step('npm pack, its contents and publint', pack);
  // This installs the last commit, without what has changed since.
  const gitUrl = `git+${pathToFileURL(ROOT)}`;
  const ways = {
    local: [[tarball], false],
    global: [[tarball], true],
    git: [[gitUrl], false],
    'git-global': [[gitUrl, '--install-links'], true],
  };
  for (const way of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ways)) {
    assert.ok(way in ways, `The ways are ${Object.keys(ways).join(', ')}.`);
    const installed = await step(`${way}: install`, () => install(way, ...ways[way]));
    await step(`${way}: a network on threads, a SIMD grid and a fit`, () => useCommands(installed));
    await step(`${way}: the app`, () => useApp(installed, browser));
    if (way !== 'local') continue;
    await step(`${way}: a TypeScript project`, () => useTypes(installed));
    await step(`${way}: a Vite page`, () => useVite(installed, browser));
  }
  rmSync(scratch, { recursive: true, maxRetries: 5 });
} catch (error) {
  console.error(error.stderr === undefined ? error : `${error.message}\n${error.stdout}`);
  console.error(`The installs are left in ${scratch}.`);
  process.exitCode = 1;
} finally {
  await browser.close();
}
