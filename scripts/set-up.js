// Installs and builds whatever is missing or stale, so that every npm script works on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));

const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

function step(label, command) {
  console.error(label);
  try {
    execSync(command, { stdio: 'pipe' });
  } catch ({ stdout, stderr }) {
    // The tools' output is shown only when it explains a failure.
    console.error(`${stdout}${stderr}`);
    process.exit(1);
  }
}

if (changedAt('package-lock.json') > changedAt('node_modules/.package-lock.json')) {
  step('Installing dependencies...', 'npm ci --include=dev --no-audit --no-fund --loglevel=error');
}

const assembly = readdirSync('src/simd/assembly').map((name) => join('src/simd/assembly', name));
if (assembly.some((path) => changedAt(path) > changedAt('src/simd/generated/binary.ts'))) {
  step('Compiling the kernels...', 'node scripts/compile-kernels.js');
}

const schemaFile = 'dist/scenario.schema.json';
const sources = ['src', 'examples'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
const stale = [...sources, 'package.json', 'tsdown.config.js', 'vite.config.js'].some(
  (path) => changedAt(path) > changedAt(schemaFile),
);
if (stale || process.argv.includes('--rebuild')) {
  step('Building...', 'npm exec --no -- tsdown --log-level error');
  // This comes second, as tsdown empties dist/.
  step('Building the app...', 'npm exec --no -- vite build --logLevel error');
  const { scenarioJsonSchema } = await import('../dist/index.js');
  writeFileSync(schemaFile, `${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`);
}
