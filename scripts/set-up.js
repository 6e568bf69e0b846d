// Installs and builds whatever is missing or stale, so that every npm script works on a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scenarioType } from './scenario-type.js';

process.chdir(join(import.meta.dirname, '..'));

const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const node = (...args) => execFileSync(process.execPath, args, { stdio: 'pipe' });

function tool(name, ...args) {
  const { bin } = JSON.parse(readFileSync(join('node_modules', name, 'package.json'), 'utf8'));
  node(join('node_modules', name, bin[name]), ...args);
}

function step(label, work) {
  console.error(label);
  try {
    work();
  } catch ({ stdout, stderr, message }) {
    // The tools' output is shown only when it explains a failure.
    console.error(stderr ? `${stdout}${stderr}` : message);
    process.exit(1);
  }
}

// npm would link the command to its temporary clone, delete the clone, and report success.
const { npm_config_global, npm_config_install_links, _PACOTE_NO_PREPARE_: gitUrl } = process.env;
if (gitUrl && npm_config_global === 'true' && npm_config_install_links !== 'true') {
  console.error('To install Epiloom globally from a git URL, add --install-links.');
  process.exit(1);
}

const isInstalled = existsSync('node_modules/tsdown');
if (!isInstalled || changedAt('package-lock.json') > changedAt('node_modules/.package-lock.json')) {
  // With scripts, npm would run this one again. It also hands down the flags of the command that runs this one.
  const flags = '--include=dev --ignore-scripts --global=false --location=project --dry-run=false';
  step('Installing dependencies...', () =>
    execSync(`npm ci ${flags} --no-audit --no-fund --loglevel=error`, { stdio: 'pipe' }),
  );
}

const assembly = readdirSync('src/simd/assembly').map((name) => join('src/simd/assembly', name));
if (assembly.some((path) => changedAt(path) > changedAt('src/simd/generated/binary.ts'))) {
  step('Compiling the SIMD loops...', () => node('scripts/compile-simd.js'));
}

const schemaFile = 'dist/scenario.schema.json';
const sources = ['src', 'examples'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
const settings = ['package.json', 'tsconfig.json', 'tsdown.config.js', 'vite.config.js'];
const stale = [...sources, ...settings, 'scripts/scenario-type.js', 'scripts/app-bundle.js'].some(
  (path) => changedAt(path) > changedAt(schemaFile),
);
if (stale || process.argv.includes('--rebuild')) {
  step('Building...', () => tool('tsdown', '--log-level', 'error'));
  // This comes second, as tsdown empties dist/.
  step('Building the app...', () => tool('vite', 'build', '--logLevel', 'error'));
  const schema = (await import('../dist/index.js')).scenarioJsonSchema();
  writeFileSync('dist/scenario.d.ts', scenarioType(schema));
  writeFileSync(schemaFile, `${JSON.stringify(schema, null, 2)}\n`);
}
