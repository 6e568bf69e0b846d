/** The time and the worst error of `epiloom sensitivity` on epirecipes' SIR problem: npm run bench -- sensitivity */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const uniform = (min, max) => ({ distribution: 'uniform', min, max });
const SCENARIO = {
  parameters: { b: uniform(0.01, 0.1), c: uniform(5, 20), gamma: uniform(0.1, 1), beta: 'b * c' },
  model: 'sir',
  population: { type: 'mixed', size: 1000 },
  initial: { I: 10 },
  run: { days: 365 },
  metrics: { size: 'final(R)', peak: 'peak(I)' },
};
/** For b, c and gamma, by quadrature. */
const EXACT = {
  size: { first: [0.3078, 0.1515, 0.3798], total: [0.4553, 0.2584, 0.5182], prcc: [0.912, 0.827, -0.912] },
  peak: { first: [0.1932, 0.1071, 0.492], total: [0.3567, 0.2025, 0.6667], prcc: [0.796, 0.679, -0.824] },
};

const folder = mkdtempSync(join(tmpdir(), 'epiloom-bench-'));
const file = join(folder, 'sir.json');
writeFileSync(file, JSON.stringify(SCENARIO));
for (const samples of [1024, 2048, 4096]) {
  const start = performance.now();
  const words = [
    'sensitivity',
    file,
    '--replicates',
    `${samples}`,
    '--json',
    '--out',
    join(folder, `${samples}`),
  ];
  const text = execFileSync(process.execPath, [join(import.meta.dirname, '..', 'dist', 'cli.js'), ...words], {
    stdio: 'pipe',
  });
  const seconds = (performance.now() - start) / 1000;
  const [{ metrics }] = JSON.parse(text).cases;
  const figures = Object.entries(EXACT).flatMap(([metric, indices]) =>
    Object.entries(indices).flatMap(([index, values]) =>
      ['b', 'c', 'gamma'].map((name, j) => ({ ...metrics[metric][name][index], exact: values[j] })),
    ),
  );
  const worst = Math.max(...figures.map(({ estimate, exact }) => Math.abs(estimate - exact)));
  const covered = figures.filter(({ ci95, exact }) => ci95[0] <= exact && exact <= ci95[1]).length;
  console.log(
    `${samples} base samples: ${seconds.toFixed(2)} s, worst error ${worst.toFixed(4)}, ${covered} of ${figures.length} intervals cover`,
  );
}
rmSync(folder, { recursive: true });
