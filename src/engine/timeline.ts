import type { Random } from '../math/random.ts';
import { DAYS_PER_DRAW, type Parameters } from '../scenario/parameters.ts';
import type { Replicate } from './job.ts';

/** Keeps the parameters that change in steps, or are drawn daily, current in the registers. */
export class Timeline {
  /** When a parameter next changes. */
  nextChange = 0;
  private readonly parameters: Parameters;
  private readonly registers: Float64Array;
  private readonly streams: Random[];
  private readonly draws: Float64Array[];
  private readonly positions: Int32Array;
  private daysDrawn = 0;

  constructor(parameters: Parameters, { registers, stream, scratch }: Replicate) {
    this.parameters = parameters;
    this.registers = registers;
    this.streams = parameters.daily.map(({ name }) => stream(`parameter ${name}`));
    this.draws = parameters.daily.map((_, i) => scratch.doubles(`draws ${i}`, DAYS_PER_DRAW));
    this.positions = new Int32Array(parameters.stepped.length);
  }

  update(time: number): void {
    if (time < this.nextChange) return;
    const { registers, positions, streams } = this;
    const { stepped, daily } = this.parameters;
    for (; daily.length > 0 && this.daysDrawn <= time; this.daysDrawn++) {
      const position = this.daysDrawn % DAYS_PER_DRAW;
      for (let i = 0; i < daily.length; i++) {
        if (position === 0) daily[i].fill(streams[i], this.draws[i]);
        registers[daily[i].register] = this.draws[i][position];
      }
    }
    let next = daily.length > 0 ? this.daysDrawn : Infinity;
    for (let i = 0; i < stepped.length; i++) {
      const { days, values, register } = stepped[i];
      while (positions[i] < days.length && days[positions[i]] <= time)
        registers[register] = values[positions[i]++];
      if (positions[i] < days.length) next = Math.min(next, days[positions[i]]);
    }
    this.nextChange = next;
  }
}
