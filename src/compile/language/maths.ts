/** The functions that kernels take from JavaScript, so that they give the bits that a formula gives anywhere else. */
import { real, Routine, type Value } from './code.ts';
import type { Functions } from './interpreter.ts';

const NAMES = ['exp', 'log', 'log2', 'log10', 'log1p', 'round', 'sin', 'cos', 'tan', 'tanh', 'pow'] as const;
type Name = (typeof NAMES)[number];

export const MATHS = Object.fromEntries(
  NAMES.map((name) => [name, new Routine(name, name === 'pow' ? ['real', 'real'] : ['real'], 'real')]),
) as Record<Name, Routine>;

// eslint-disable-next-line @typescript-eslint/unbound-method -- they have no use for `this`, and engines know them
export const MATHS_FUNCTIONS: Functions = Object.fromEntries(NAMES.map((name) => [name, Math[name]]));

/** The derivatives of a function by each operand, given the operands and its value. Any other counts as flat. */
export const DERIVATIVES: Partial<Record<string, (value: Value, x: Value, y: Value) => Value[]>> = {
  exp: (value) => [value],
  log: (_, x) => [real(1).over(x)],
  log2: (_, x) => [real(Math.LOG2E).over(x)],
  log10: (_, x) => [real(Math.LOG10E).over(x)],
  log1p: (_, x) => [real(1).over(x.plus(1))],
  sin: (_, x) => [MATHS.cos.call(x)],
  cos: (_, x) => [MATHS.sin.call(x).apply('negate')],
  tan: (value) => [value.times(value).plus(1)],
  tanh: (value) => [real(1).minus(value.times(value))],
  pow: (value, x, y) => [y.times(MATHS.pow.call(x, y.minus(1))), value.times(MATHS.log.call(x))],
};
