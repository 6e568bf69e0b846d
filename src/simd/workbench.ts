import { Arena, type Kernels, kernelsFor } from './arena.ts';

/** A small arena for work that is copied in and finished within one call, so that all users on a thread can share it. */
export interface Workbench {
  readonly kernels: Kernels;
  /** With room for twice as many as it is given. */
  readonly values: Float64Array;
  readonly counts: Int32Array;
  readonly results: Float64Array;
}

const MOST_VALUES = 512;
/** Fewer values than this are not worth copying. */
const FEWEST_VALUES = 64;

let workbench: Workbench | null | undefined;

/** The workbench with these values on it, followed by a zero; undefined if the plain loops should do the work. */
export function onWorkbench(values: Float64Array): Workbench | undefined {
  if (values.length < FEWEST_VALUES || values.length > MOST_VALUES) return undefined;
  if (workbench === undefined) workbench = setUp();
  if (!workbench) return undefined;
  workbench.values.set(values);
  workbench.values[values.length] = 0;
  return workbench;
}

function setUp(): Workbench | null {
  const arena = new Arena(2 ** 15);
  const values = arena.doubles('values', 2 * MOST_VALUES);
  const kernels = kernelsFor(values);
  return kernels
    ? { kernels, values, counts: arena.integers('counts', 1024), results: arena.doubles('results', 7) }
    : null;
}
