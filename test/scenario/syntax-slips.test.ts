import { expect, test } from 'vitest';
import type { InputError } from '../../src/base/problem.ts';
import { readSource } from '../../src/scenario/source.ts';

const LINES = [
  'title: A [first} try',
  'parameters:',
  '  r0: 2  # at first {',
  '  sigma: 1/3',
  '  gamma: 1/5',
  'model: seir',
  'population: {type: mixed, size: 1000}',
  'initial: {I: 10}',
  'run:',
  '  horizons: [10, 20]',
  '  days: 50',
];

test.for([
  [3, '  r0 2', '"r0" needs a colon after it', 'Write r0: 2'],
  [4, '  sigma 1/3', '"sigma" needs a colon after it', 'Write sigma: 1/3'],
  [5, '  gamma = 1/5', '"gamma" needs a colon, and not "="', 'Write gamma: 1/5'],
  [4, '  sigma:1/3', 'the colon after "sigma" needs a space after it', 'Write sigma: 1/3'],
  [2, 'parameters', '"parameters" needs a colon after it', 'Write parameters:'],
  [6, 'model seir', '"model" needs a colon after it', 'Write model: seir'],
  [11, '  days=50', '"days" needs a colon, and not "="', 'Write days: 50'],
  [8, 'initial: {I:10}', 'the colon after "I" needs a space after it', 'Write I: 10'],
  [8, 'initial: {I = 10}', '"I" needs a colon, and not "="', 'Write I: 10'],
  [7, 'population: {type: mixed, size 1000}', '"size" needs a colon after it', 'Write size: 1000'],
  [7, 'population: {type: mixed, size: 1000', 'this "{" is never closed', 'Add "}" after its last item.'],
  [10, '  horizons: [10, 20', 'this "[" is never closed', 'Add "]" after its last item.'],
  [8, 'initial: {I: [10}', 'this "[" is never closed', 'Add "]" after its last item.'],
  [8, 'initial: I: 10}', 'this "}" closes nothing', 'Add the "{" that goes with it.'],
  [8, 'initial: {I: 10}}', 'this "}" closes nothing', 'Remove it, or add the "{" that goes with it.'],
] as const)('line %i as `%s` is explained on that line', ([line, written, cause, fix]) => {
  let problem;
  try {
    readSource(LINES.with(line - 1, written).join('\n'), 'a.yaml');
  } catch (error) {
    ({ problem } = error as InputError);
  }
  expect(problem).toMatchObject({ cause, fix, place: { line } });
});

test('a formula that runs over two lines is not blamed for a fault after it', () => {
  expect(() => readSource('parameters:\n  beta: r0 *\n    gamma\n  "a: 1\n', undefined)).toThrow(
    'not valid YAML',
  );
});

test('a list of labels is a key of per_group, and of nothing else', () => {
  const { data } = readSource('per_group:\n  [old, 01]: 2\nx.per_group: {[a]: 1}', undefined);
  expect(data).toEqual({ per_group: { 'old, 01': 2 }, 'x.per_group': { a: 1 } });
  expect(() => readSource('sizes: {[old, north]: 2}', undefined)).toThrow(/not valid YAML/);
});
