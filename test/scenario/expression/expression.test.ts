import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bind, withNames } from '../../../src/scenario/expression/bind.ts';
import { Bounds } from '../../../src/scenario/expression/bounds.ts';
import { evaluate, RegisterFile } from '../../../src/scenario/expression/formula.ts';
import { constant, register, type Term } from '../../../src/scenario/expression/term.ts';

/** Compiles an expression in x, which lives in register 0 unless it is given as a constant. */
function compile(text: string, x: Term = register(0)) {
  const file = new RegisterFile();
  file.allocate();
  const formula = file.assemble(
    bind(text, withNames({ lookUp: () => undefined, names: () => [] }, { x }), []),
  );
  const registers = file.startingValues();
  const at = (value: number) => {
    registers[0] = value;
    return evaluate(formula, registers);
  };
  return { at, over: (from: number, to: number) => new Bounds(registers).over(formula, 0, from, to) };
}

test.for<[string, number]>([
  ['1 + 2 * x', 7],
  ['(1 + 2) * x', 9],
  ['10 - x - 2', 5],
  ['36 / x / 2', 6],
  ['-x^2', -9],
  ['(-x)^2', 9],
  ['2^x^2', 512],
  ['2^-x', 0.125],
  ['2^-x * 8', 1],
  ['2 * -x', -6],
  ['1 - -x', 4],
  ['1e-1 * x + .5', 0.8],
  ['x + 1 > 3', 1],
  ['x >= 3 && x <= 3', 1],
  ['x == 3 || x < 0 && x > 9', 1],
  ['!(x != 3)', 1],
  ['x > 5 ? 1 : x > 2 ? 2 : 3', 2],
  ['min(5, x, 4) + max(x, 7)', 10],
  ['mod(-x, 7)', 4],
  ['pow(x, 2)', 9],
  ['abs(-x) + sqrt(x * 3)', 6],
  ['ln(exp(x)) + log(1)', 3],
  ['log2(x + 5) + log10(100)', 5],
  ['log1p(x)', Math.log(4)],
  ['floor(x / 2) + 10 * ceil(x / 2) + 100 * round(x / 4)', 121],
  ['sin(pi / 2 * x) + cos(pi * x)', -2],
  ['tan(x)', Math.tan(3)],
  ['tanh(x)', Math.tanh(3)],
  ['defined(x / 0)', 0],
  ['x > 0 || sqrt(-x) > 1', 1],
  ['x > 0 ? x : sqrt(-x)', 3],
])('%s is %d at x = 3, whether folded or run', ([text, expected]) => {
  expect(compile(text).at(3)).toBeCloseTo(expected, 12);
  expect(compile(text, constant(3)).at(NaN)).toBeCloseTo(expected, 12);
});

test('a comparison with an undefined value is undefined, not false', () => {
  expect(compile('sqrt(x) > 1').at(-1)).toBeNaN();
});

test.for([
  ['1 +', 'ends too soon'],
  ['(1 + x', 'Expected ")"'],
  ['2 x', 'Expected an operator'],
  ['x ** 2', 'Write powers with ^'],
  ['0,5', 'decimal point'],
  ['5%', 'as a fraction'],
  ['1 < x < 3', 'cannot be chained'],
  ['sqr(x)', 'Did you mean "sqrt"'],
  ['exp(1, 2)', 'takes 1 value, not 2'],
  ['max(x)', 'peak(x)'],
  ['constructor', 'unknown name'],
  ['x.constructor', 'unexpected "."'],
])('%s is refused with a hint', ([text, hint]) => {
  expect(() => compile(text)).toThrow(hint);
});

test.for([
  ['brackets', `${'('.repeat(3000)}1${')'.repeat(3000)}`],
  ['signs', `${'-'.repeat(9000)}1`],
  ['sums', `x${'+x'.repeat(4000)}`],
])('thousands of nested %s are refused before the stack overflows', ([, text]) =>
  expect(() => compile(text)).toThrow('nested more than'),
);

test('interval bounds enclose every value that an expression takes', () => {
  const unary = '- ! abs sqrt exp log log2 log10 log1p floor ceil round sin cos tan tanh defined'.split(' ');
  const binary = '+ - * / ^ < <= > >= == != && ||'.split(' ');
  const { text } = fc.letrec<{ text: string }>((tie) => ({
    text: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('x', 'x', 'x', '0', '1', '2', '3', '0.5', '(-1)', '(-2)', '(x - 1)'),
      fc.tuple(fc.constantFrom(...unary), tie('text')).map(([name, a]) => `(${name}(${a}))`),
      fc
        .tuple(fc.constantFrom(...binary), tie('text'), tie('text'))
        .map(([sign, a, b]) => `(${a} ${sign} ${b})`),
      fc
        .tuple(fc.constantFrom('min', 'max', 'mod'), tie('text'), tie('text'))
        .map(([name, a, b]) => `${name}(${a}, ${b})`),
      fc.tuple(tie('text'), tie('text'), tie('text')).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
    ),
  }));
  const quarters = (min: number, max: number) => fc.integer({ min, max }).map((count) => count / 4);
  const property = fc.property(text, quarters(-16, 16), quarters(1, 16), (expression, from, width) => {
    const { at, over } = compile(expression);
    const { low, high } = over(from, from + width);
    const outside = Array.from({ length: 33 }, (_, i) => at(from + (width * i) / 32))
      .filter(Number.isFinite)
      .filter((value) => Math.max(low - value, value - high) > 1e-12 * (1 + Math.abs(value)));
    expect(outside).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 10_000 });
});

test.for<[string, number, number, number]>([
  ['defined(mod(x, x))', 0, 1, 0],
  ['defined(x >= mod(x, x - 1))', 0.5, 1, 1],
  ['defined(log(-1) ? 2 : x)', 0, 1, 0],
  ['min(1, ceil(x - 1)^-1)', 0.25, 2, 1.5],
])('bounds on %s allow for undefined values and signed zeros', ([text, from, to, x]) => {
  const { at, over } = compile(text);
  const { low, high } = over(from, to);
  expect([low <= at(x), at(x) <= high]).toEqual([true, true]);
});

test('bounds are tight where an expression is monotone or has settled', () => {
  expect(compile('2 * x + 1').over(1, 3)).toMatchObject({ low: 3, high: 7, mayJump: false });
  expect(compile('x < 5 ? 1 : 2').over(5, 1e300)).toMatchObject({ low: 2, high: 2, mayJump: false });
  expect(compile('x < 5 ? 1 : 2').over(4, 6)).toMatchObject({ low: 1, high: 2, mayJump: true });
});
