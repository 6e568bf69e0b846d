/**
 * Hot loops in AssemblyScript. An argument of type `usize` is the address of an array in the caller's arena.
 * Each gives the same bits as the plain TypeScript that its file names, so sums keep the same order.
 */
export * from './random';
export * from './spread';
export { prefetch } from './vectors';
export * from './sums';
export * from './quantiles';
export * from './proposals';
export * from './events';
