/** Random variates in a kernel. All are exact, and take their uniform numbers from one buffered stream. */
import { GENERATOR_WORDS } from '../math/random.ts';
import { EXPONENTIAL, NORMAL, type Ziggurat } from '../math/ziggurat.ts';
import { expansion } from './count-expansion.ts';
import { HOST } from './host.ts';
import {
  type Cell,
  integer,
  leave,
  local,
  range,
  real,
  repeat,
  repeatWhile,
  Routine,
  sum,
  type Value,
  when,
} from './language/code.ts';
import { MATHS } from './language/maths.ts';
import type { Block, Memory } from './language/memory.ts';

const BUFFERED = 256;
/** Below this variance, a count is found by counting up from 0. The bound in `expansion` needs at least 3. */
const LEAST_EXPANDED = 6;
/** exp(-x) comes from a table with entries this far apart, up to `TABLE_END`, and a series for the rest. */
const SPACING = 1 / 32;
const TABLE_END = 20;
/** Counting up from 0 starts again after this many, which only rounding can reach. */
const MOST_COUNTED = 128;
/** It goes this far between two branches, as a mispredicted one costs more than the arithmetic. */
const COUNTED_AT_ONCE = 8;

/** The first terms of a power series, by Estrin's scheme, whose products do not wait for each other. */
function series(x: Value, coefficients: readonly Value[]): Value {
  if (coefficients.length === 1) return coefficients[0];
  const pairs = coefficients.flatMap((low, i) =>
    i % 2 ? [] : [coefficients[i + 1]?.times(x).plus(low) ?? low],
  );
  return pairs.length === 1 ? pairs[0] : series(local(x.times(x)), pairs);
}

/** (1 - exp(-x)) / x, and -ln(1 - x) / x, each to the last bit for x up to `SPACING`. */
const PROBABILITY_SERIES = [1, -1 / 2, 1 / 6, -1 / 24, 1 / 120, -1 / 720, 1 / 5040, -1 / 40320].map(real);
const HAZARD_SERIES = Array.from({ length: 11 }, (_, i) => real(1 / (i + 1)));

export class Samplers {
  /** The state of eight generators side by side. The host seeds it, and zeroes `left`. */
  readonly generator: Block;
  /** How many numbers of the buffer are unused, and how many pairs of `eachEvent`. */
  readonly left: Block;
  /** Uniform from 1 up to 2, so that every bit of the fraction is random. */
  private readonly buffer: Block;
  private readonly memory: Memory;
  private readonly parts = new Map<string, Block | Routine>();

  constructor(memory: Memory) {
    this.memory = memory;
    this.generator = memory.integers('random', GENERATOR_WORDS);
    this.left = memory.integers('random', 2);
    this.buffer = memory.reals('random', BUFFERED);
  }

  /** From 0 up to 1, with 52 random bits. */
  uniform(): Value {
    return local(this.buffer.at(this.next()).minus(1));
  }

  /**
   * Repeats `body` with an exponential wait of mean 1 and a uniform number. They are drawn in batches, so that the loop
   * that `around` wraps need call nothing, and can keep its numbers in the processor's registers.
   */
  eachEvent(
    around: (loop: () => void) => void,
    body: (wait: Value, uniform: Value, exit: () => void, again: () => void) => void,
  ): void {
    const [waits, uniforms] = [0, 1].map(() => this.memory.reals('random', BUFFERED));
    const left = this.left.at(1);
    const start = EXPONENTIAL.widths[1];
    const tail = (uniform: () => Value): Value => real(start).minus(MATHS.log.call(uniform()));
    const refill = new Routine('drawEvents').define(() => {
      [waits, uniforms].forEach((block) => this.fill(block));
      range(0, BUFFERED, (at) =>
        waits.at(at).set(this.ziggurat(EXPONENTIAL, false, (x) => x, tail, waits, at)),
      );
      left.set(BUFFERED);
    });
    repeat((exit) => {
      when(left.is('==', 0), () => refill.call());
      const at = local(left);
      around(() =>
        repeat((endBatch, again) => {
          when(at.is('==', 0), endBatch);
          at.subtract(1);
          left.set(at);
          body(waits.at(at), uniforms.at(at).minus(1), exit, again);
        }),
      );
    });
  }

  /** With mean 0 and standard deviation 1. The tail is Marsaglia's. */
  normal(): Value {
    const start = NORMAL.widths[1];
    return this.ziggurat(
      NORMAL,
      true,
      (x) => x.times(x).times(0.5),
      (uniform) => {
        const beyond = local(0);
        repeat((exit) => {
          beyond.set(MATHS.log.call(uniform()).times(-1 / start));
          when(MATHS.log.call(uniform()).times(-2).is('>', beyond.times(beyond)), exit);
        });
        return beyond.plus(start);
      },
      this.buffer,
      this.next(),
    );
  }

  /** 1 - exp(-x): the probability of an event, from its hazard over a step. */
  probabilityOf(x: Value): Value {
    const probability = local(1);
    when(
      x.is('<', SPACING),
      () => probability.set(x.times(series(x, PROBABILITY_SERIES))),
      () =>
        when(
          x.is('<', TABLE_END),
          () => probability.subtract(this.decay(x)),
          () => probability.subtract(MATHS.exp.call(x.apply('negate'))),
        ),
    );
    return probability;
  }

  /** `hazard` is -ln(1 - probability), where that is known. */
  binomial(trials: Value, probability: Value, hazard: Value = real(-1)): Value {
    const ofFew = this.part('binomial', () =>
      new Routine('binomialOfFew', ['real', 'real', 'real'], 'real').define((n, p, x) => {
        const [base, sign] = [local(0), local(1)];
        when(p.is('>', 0.5), () => {
          when(p.is('>=', 1), () => leave(n));
          p.set(real(1).minus(p));
          [x, base, sign].forEach((cell, i) => cell.set(i === 1 ? n : -1));
        });
        this.invertBinomial(n, p, x, (count) => leave(base.plus(sign.times(count))));
      }),
    );
    const [count, mean] = [local(0), local(trials.times(probability))];
    when(mean.is('>', 0), () => {
      const variance = local(mean.times(real(1).minus(probability)));
      when(
        variance.is('>=', LEAST_EXPANDED),
        () => count.set(this.ofMany().call(mean, variance, trials, probability)),
        () => count.set(ofFew.call(trials, probability, hazard)),
      );
    });
    return count;
  }

  /** Shares people out at random, in proportion to weights. */
  divide(people: Value, weights: readonly Value[], give: (position: number, people: Value) => void): void {
    let left = people;
    weights.forEach((weight, i) => {
      const taken =
        i === weights.length - 1 ? left : this.binomial(left, local(weight.over(sum(weights.slice(i)))));
      give(i, taken);
      left = local(left.minus(taken));
    });
  }

  poisson(mean: Value): Value {
    const sample = this.part('poisson', () =>
      new Routine('poisson', ['real'], 'real').define((mu) => {
        when(mu.is('<', LEAST_EXPANDED), () =>
          this.countUp(
            mu,
            () => this.decay(mu),
            () => mu,
            leave,
          ),
        );
        return this.ofMany().call(mu, mu, Infinity, 0);
      }),
    );
    return sample.call(mean);
  }

  private ofMany(): Routine {
    return this.part('ofMany', () =>
      new Routine('countOfMany', ['real', 'real', 'real', 'real'], 'real').define(
        (mean, variance, trials, probability) =>
          expansion(this.normal(), mean, variance, trials, probability),
      ),
    );
  }

  /** A draw by a ziggurat of `math/ziggurat.ts` under exp(-exponent). It starts from a number of `source`, and `tail` is given uniform numbers above 0. */
  private ziggurat(
    table: Ziggurat,
    isSigned: boolean,
    exponent: (x: Value) => Value,
    tail: (uniform: () => Value) => Value,
    source: Block,
    position: Value,
  ): Value {
    const name = isSigned ? 'normal' : 'exponential';
    const [widths, heights] = [table.widths, table.heights].map((values, i) =>
      this.part(`${name} ${i}`, () => this.memory.table(values)),
    );
    const draw = (x: Cell, layer: Cell, block: Block, at: Value): void => {
      const uniform = block.at(at);
      layer.set(block.words().at(at.plus(at)).and(255));
      x.set((isSigned ? uniform.plus(uniform).minus(3) : uniform.minus(1)).times(widths.at(layer)));
    };
    const isInside = (x: Value, layer: Value): Value =>
      (isSigned ? x.apply('abs') : x).is('<', widths.slice(1).at(layer));
    const atEdge = this.part(name, () =>
      new Routine(`${name}AtEdge`, ['real', 'integer'], 'real').define((x, layer) =>
        repeat(() => {
          when(layer.is('==', 0), () =>
            leave(
              x
                .is('<', 0)
                .select(-1, 1)
                .times(tail(() => real(1).minus(this.uniform()))),
            ),
          );
          const rise = this.uniform().times(heights.slice(1).at(layer).minus(heights.at(layer)));
          when(
            heights
              .at(layer)
              .plus(rise)
              .is('<', this.decay(local(exponent(x)))),
            () => leave(x),
          );
          draw(x, layer, this.buffer, this.next());
          when(isInside(x, layer), () => leave(x));
        }),
      ),
    );
    const [x, layer] = [local(0), local(integer(0))];
    draw(x, layer, source, position);
    when(isInside(x, layer).not(), () => x.set(atEdge.call(x, layer)));
    return x;
  }

  private part<T extends Block | Routine>(name: string, make: () => T): T {
    if (!this.parts.has(name)) this.parts.set(name, make());
    return this.parts.get(name) as T;
  }

  private fill(block: Block): void {
    const addresses = this.memory.reals('tables', 2, () => [this.generator.address, block.address]);
    HOST.fillUniforms.call(addresses.at(0), addresses.at(1), block.length);
  }

  /** The position of an unused number in the buffer. */
  private next(): Value {
    const at = local(this.left.at());
    when(at.is('==', 0), () => {
      this.fill(this.buffer);
      at.set(BUFFERED);
    });
    at.subtract(1);
    this.left.at().set(at);
    return at;
  }

  /** exp(-x), for x from 0 up to `TABLE_END`. */
  private decay(x: Value): Value {
    const table = this.part('decays', () =>
      this.memory.table(
        Float64Array.from({ length: TABLE_END / SPACING + 1 }, (_, i) => Math.exp(-i * SPACING)),
      ),
    );
    const whole = local(x.times(1 / SPACING).apply('floor'));
    const rest = local(x.minus(whole.times(SPACING)));
    return local(
      table.at(whole.truncate()).times(real(1).minus(rest.times(series(rest, PROBABILITY_SERIES)))),
    );
  }

  /** Inversion. `first` is the probability of 0, and `growth(k)` is k + 1 times the ratio of the probabilities of k + 1 and k. */
  private countUp(
    mean: Value,
    first: () => Value,
    growth: (count: Value) => Value,
    give: (count: Value) => void,
  ): void {
    const inverses = this.part('inverses', () =>
      this.memory.table(Float64Array.from({ length: MOST_COUNTED }, (_, i) => 1 / (i + 1))),
    );
    repeat(() => {
      const u = this.uniform();
      // The probability of 0 is at least 1 - mean.
      when(mean.is('<', 1 / 4), () => when(u.plus(mean).is('<', 1), () => give(real(0))));
      const [term, level, count, position] = [local(first()), local(0), local(0), local(integer(0))];
      repeatWhile(position.is('<', MOST_COUNTED), () => {
        const passed = Array.from({ length: COUNTED_AT_ONCE }, (_, i) => {
          level.add(term);
          term.set(term.times(growth(count.plus(i)).times(inverses.slice(i).at(position))));
          return local(u.is('>=', level).blend(1, 0));
        });
        count.add(sum(passed));
        when(u.is('<', level), () => give(count));
        position.add(COUNTED_AT_ONCE);
      });
    });
  }

  private invertBinomial(n: Value, p: Value, x: Cell, give: (count: Value) => void): void {
    const odds = local(0);
    const first = (): Value => {
      odds.set(p.over(real(1).minus(p)));
      when(x.is('<', 0), () =>
        when(
          p.is('<', SPACING),
          () => x.set(p.times(series(p, HAZARD_SERIES))),
          () => x.set(MATHS.log.call(real(1).minus(p)).apply('negate')),
        ),
      );
      return this.decay(local(n.times(x)));
    };
    this.countUp(local(n.times(p)), first, (count) => n.minus(count).times(odds), give);
  }
}
