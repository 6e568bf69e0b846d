/** Expected reports from the daily record of a finished run, on any engine. */
import { range, Routine } from '../compile/language/code.ts';
import { Memory, prepare } from '../compile/language/memory.ts';
import { Program } from '../compile/language/program.ts';
import { Terms } from '../compile/terms.ts';
import type { Experiment, Variable } from '../model/experiment.ts';
import { readsOf, register } from '../scenario/expression/term.ts';
import { Arena, FIRST_ADDRESS } from '../simd/arena.ts';
import { expectedCode, type Scheduled } from './expected.ts';

export interface Recording {
  /** What the run must record. */
  readonly variables: readonly Variable[];
  /** From their daily values, the `results` of `ExpectedCode`. The next call overwrites them. */
  readonly results: (daily: Float64Array) => Float64Array;
}

export function recordingOf(
  streams: readonly Scheduled[],
  { model: { layout }, days }: Pick<Experiment, 'model' | 'days'>,
): Recording {
  const { registers, slots } = layout.parameters;
  const own = new Set(
    streams.flatMap(({ totals, spread }) => [...totals.map(([previous]) => previous), spread?.expected]),
  );
  const terms = streams.flatMap(({ value, spread, weekdays = [] }) => [
    value,
    ...(spread ? [spread.term] : []),
    ...weekdays,
  ]);
  const inputs = [...new Set(terms.flatMap((term) => [...readsOf(term)]))].filter(
    (index) => !own.has(index) && !slots.holds(index),
  );
  let compiled: Recording['results'] | undefined;

  function compile(): Recording['results'] {
    const memory = new Memory();
    const code = new Terms(layout, memory, 1);
    const table = memory.reals('output', inputs.length * (days + 1));
    const { observe, results } = expectedCode(streams, days, code, memory);
    const replay = new Routine('replay').define(() =>
      range(0, days + 1, (day) => {
        inputs.forEach((index, i) => code.registers.at(index).set(table.slice(i * (days + 1)).at(day)));
        observe.call(day);
      }),
    );
    memory.layOut(FIRST_ADDRESS, false);
    // A model on a network is compiled for each set of parameters, and so is not worth WebAssembly.
    const arena = layout.context.onNetwork
      ? { buffer: new ArrayBuffer(memory.bytes) }
      : new Arena(memory.bytes, memory.bytes);
    const [clear, routines] = [prepare(memory, arena.buffer), new Program([replay]).instantiate(arena, {})];
    const [input, output] = [table, results].map((block) => block.doubles(arena.buffer));
    return (daily) => {
      clear();
      input.set(daily);
      routines.replay();
      return output;
    };
  }

  return {
    variables: inputs.map((index) => ({ name: String(index), formula: registers.assemble(register(index)) })),
    results: (daily) => (compiled ??= compile())(daily),
  };
}
