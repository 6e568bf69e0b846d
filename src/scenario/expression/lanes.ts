import type { Formula } from './formula.ts';
import { execute, INSTRUCTION_LENGTH } from './operations.ts';

/** The registers of many replicates side by side: a row for each register, with a lane for each replicate. */
export class LaneRegisters {
  readonly rows: readonly Float64Array[];
  private readonly single: Float64Array;

  /** Every lane starts as a copy of `registers`. */
  constructor(registers: Float64Array, rows: readonly Float64Array[]) {
    this.rows = rows.map((row, i) => row.fill(registers[i]));
    this.single = registers.slice();
  }

  /** The formula's value in each lane. A lone register, the usual case, takes no work. */
  evaluate({ code, result, reads }: Formula): Float64Array {
    const { rows, single } = this;
    const values = rows[result];
    if (code.length < INSTRUCTION_LENGTH) return values;
    const inputs = [...reads];
    for (let lane = 0; lane < values.length; lane++) {
      for (let i = 0; i < inputs.length; i++) single[inputs[i]] = rows[inputs[i]][lane];
      execute(code, single);
      values[lane] = single[result];
    }
    return values;
  }

  /** One lane's registers, until the next call. */
  lane(lane: number): Float64Array {
    this.rows.forEach((row, i) => (this.single[i] = row[lane]));
    return this.single;
  }
}
