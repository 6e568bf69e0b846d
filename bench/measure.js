import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../dist/index.js';

const here = (...parts) => join(import.meta.dirname, ...parts);
/** Spares NumPy the page faults of handing each temporary array back to the system. */
const KEEP_FREED_MEMORY = { MALLOC_MMAP_THRESHOLD_: '33554432', MALLOC_TRIM_THRESHOLD_: '1073741824' };

/**
 * Milliseconds per replicate through the public API on one thread, summaries included. The clock starts after
 * the first replicate, which builds a fixed graph. `check` is the mean of the scenario's metric of that name.
 */
export async function timeEpiloom(scenario, replicates, seed) {
  let first;
  let last;
  const onProgress = ({ done }) => {
    last = { done, at: performance.now() };
    first ??= last;
  };
  const result = await run(scenario, { replicates: replicates + 1, seed, onProgress });
  return {
    milliseconds: (last.at - first.at) / (last.done - first.done),
    check: result.cases[0].metrics.check.mean,
    edges: result.cases[0].specimen.graph?.edges,
  };
}

/** Milliseconds for a whole run on one thread, from the scenario to its summaries. */
export async function timeWholeRun(scenario, replicates, seed) {
  const start = performance.now();
  const result = await run(scenario, { replicates, seed });
  return { milliseconds: performance.now() - start, check: result.cases[0].metrics.check.mean };
}

/** Runs a peer that prints its own timing as JSON. */
export function timePeer(command, ...values) {
  const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', ...KEEP_FREED_MEMORY };
  return JSON.parse(execFileSync(command, values.map(String), { encoding: 'utf8', env }));
}

/** Debian's Python is the one that sees python3-numpy and python3-graph-tool. */
export function timePython(name, ...values) {
  return timePeer(process.env.PYTHON ?? '/usr/bin/python3', here('peers', `${name}.py`), ...values);
}

/** Builds a peer, and gives the path of the program. */
export function compileC(name, flags) {
  mkdirSync(here('build'), { recursive: true });
  execFileSync('cc', ['-O2', here('peers', `${name}.c`), '-o', here('build', name), ...flags]);
  return here('build', name);
}

export function compileWithIgraph(name) {
  try {
    const flags = execFileSync('pkg-config', ['--cflags', '--libs', 'igraph'], { encoding: 'utf8' });
    return compileC(name, flags.trim().split(/\s+/));
  } catch (cause) {
    throw new Error('This needs a C compiler and igraph: apt install gcc pkg-config libigraph-dev', {
      cause,
    });
  }
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
