import { expect, test } from 'vitest';
import { decode, encode } from '../../../src/node/checkpoint/encoding.ts';

test('the encoding gives back what JSON alone would not', () => {
  const data = {
    $: ['number', 1],
    map: new Map([[1, NaN]]),
    far: -Infinity,
    arrays: [Uint8Array.of(7), Float64Array.of(0, NaN, 0.1).subarray(1)],
  };
  expect(decode(encode(data))).toEqual(data);
});
