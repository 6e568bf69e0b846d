import fc from 'fast-check';
import { expect, test } from 'vitest';
import { each, Routine } from '../../src/compile/language/code.ts';
import { Memory, prepare } from '../../src/compile/language/memory.ts';
import { Program } from '../../src/compile/language/program.ts';
import { tangentOf } from '../../src/compile/language/tangent.ts';
import { Terms } from '../../src/compile/terms.ts';
import { evaluate, RegisterFile } from '../../src/scenario/expression/formula.ts';
import { OPERATIONS } from '../../src/scenario/expression/operations.ts';
import { constant, operate, register } from '../../src/scenario/expression/term.ts';
import { Arena, FIRST_ADDRESS } from '../../src/simd/arena.ts';

const BINARY = new Set('+ - * / ^ < <= > >= == != && || min max mod'.split(' '));

function termsOf(operations, numbers) {
  const leaf = fc.oneof(
    fc.constantFrom(register(1), register(2)),
    numbers.map((value) => constant(value)),
  );
  const over = (operand) =>
    fc
      .tuple(fc.constantFrom(...operations), operand, operand, operand)
      .map(([name, ...operands]) =>
        operate(name, ...operands.slice(0, name === '?' ? 3 : BINARY.has(name) ? 2 : 1)),
      );
  return over(fc.oneof(leaf, over(fc.oneof(leaf, over(leaf)))));
}

/** Compiles a term of x in register 1, which has a value for each of two strata, and y in register 2. */
function compile(term, xs: number[], y: number) {
  const file = new RegisterFile();
  for (const value of [0, NaN, y]) file.allocate(value);
  const slots = { peek: ({ value }) => value, isFixed: () => true };
  const layout = {
    parameters: { registers: file, slots },
    locals: new Map(),
    columns: new Map([[1, xs.map((x) => constant(x))]]),
  };
  const memory = new Memory();
  const terms = new Terms(layout, memory, 2);
  const results = memory.reals('work', 4);
  const routine = new Routine('f', ['real']).define((given) => {
    terms.registers.at(2).set(given);
    each(2, (s) => results.at(s).set(terms.value(term, s)));
    results.at(2).set(terms.value(term));
    results.at(3).set(terms.holds(term).select(1, 0));
  });
  memory.layOut(FIRST_ADDRESS, true);
  const arena = new Arena(memory.bytes, memory.bytes);
  prepare(memory, arena.buffer)();
  new Program([tangentOf(routine, memory)]).instantiate(arena, {}).fTangent(y, 1);
  const formula = file.assemble(term);
  const plain = (x: number, at = y) => evaluate(formula, file.startingValues().with(1, x).with(2, at));
  return {
    values: [...results.doubles(arena.buffer)],
    byY: memory.tangentOf(results).doubles(arena.buffer),
    plain,
  };
}

test('a compiled expression has the value of the plain one, alone and in lanes, undefined values included', () => {
  const numbers = fc.constantFrom(0, -0, 1, -1, 2, 0.5, -2.5, 7.3, 1e308, Infinity, NaN);
  const property = fc.property(
    termsOf(OPERATIONS, numbers),
    numbers,
    numbers,
    numbers,
    (term, first, second, y) => {
      const { values, plain } = compile(term, [first, second], y);
      expect(values).toEqual([plain(first), plain(second), plain(first), Number(Boolean(plain(first)))]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

test('its derivative is that of central differences', () => {
  const numbers = fc.integer({ min: 1, max: 200 }).map((n) => 0.2 + n / 137.1);
  let compared = 0;
  const property = fc.property(termsOf(OPERATIONS, numbers), numbers, numbers, (term, x, y) => {
    const { byY, plain } = compile(term, [x, x], y + 0.001);
    const difference = (from: number, to: number) =>
      (plain(x, y + 0.001 + to) - plain(x, y + 0.001 + from)) / (to - from);
    const slope = difference(-1e-6, 1e-6);
    // Where the two sides differ there is a jump or a kink, and no derivative.
    if (!(Math.abs(difference(0, 1e-6) - difference(-1e-6, 0)) < 1e-3 * (1 + Math.abs(slope)))) return;
    compared += Number(slope !== 0);
    for (const ours of byY.subarray(0, 3))
      expect(Math.abs(ours - slope)).toBeLessThan(1e-5 * (1 + Math.abs(slope)));
  });
  fc.assert(property, { seed: 1, numRuns: 1300 });
  expect(compared).toBeGreaterThan(150);
});
