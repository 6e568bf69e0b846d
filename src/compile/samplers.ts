/** Random variates in a kernel. All are exact, and take their uniform numbers from one buffered stream. */
import { EXPONENTIAL } from '../math/ziggurat.ts';
import { HOST } from './host.ts';
import { type Cell, integer, leave, local, real, repeat, repeatWhile, Routine, type Value, when } from './language/code.ts';
import { MATHS } from './language/maths.ts';
import type { Block, Memory } from './language/memory.ts';

const BUFFERED = 128;
/** Up to this mean, counting up from 0 is quicker than rejection, which needs a mean of 10. */
const MOST_INVERTED = 14;
/** exp(-x) comes from a table with entries this far apart, up to `TABLE_END`, and a series for the rest. */
const SPACING = 1 / 32;
const TABLE_END = 24;
/** Counting up from 0 starts again after this many, which only rounding can reach. */
const MOST_COUNTED = 128;

/** The first terms of a power series, by Estrin's scheme, whose products do not wait for each other. */
function series(x: Value, coefficients: readonly Value[]): Value {
  if (coefficients.length === 1) return coefficients[0];
  const pairs = coefficients.flatMap((low, i) => (i % 2 ? [] : [coefficients[i + 1]?.times(x).plus(low) ?? low]));
  return pairs.length === 1 ? pairs[0] : series(local(x.times(x)), pairs);
}

/** (1 - exp(-x)) / x, and -ln(1 - x) / x, each to the last bit for x up to `SPACING`. */
const CHANCE_SERIES = [1, -1 / 2, 1 / 6, -1 / 24, 1 / 120, -1 / 720, 1 / 5040, -1 / 40320].map(real);
const HAZARD_SERIES = Array.from({ length: 11 }, (_, i) => real(1 / (i + 1)));

export class Samplers {
  /** The state of four generators side by side. The host seeds it, and sets `left` to 0. */
  readonly generator: Block;
  /** How many numbers of the buffer are unused. */
  readonly left: Block;
  /** Uniform from 1 up to 2, so that every bit of the fraction is random. */
  private readonly buffer: Block;
  private readonly memory: Memory;
  private readonly addresses: Block;
  private readonly parts = new Map<string, Block | Routine>();

  constructor(memory: Memory) {
    this.memory = memory;
    this.generator = memory.reals('random', 8).words();
    this.left = memory.integers('random', 1);
    this.buffer = memory.reals('random', BUFFERED);
    this.addresses = memory.reals('tables', 2, () => [this.generator.address, this.buffer.address]);
  }

  /** From 0 up to 1, with 52 random bits. */
  uniform(): Value {
    return local(this.buffer.at(this.next()).minus(1));
  }

  /** With mean 1, by the ziggurat of `math/ziggurat.ts`. */
  exponential(): Value {
    const widths = this.part('widths', () => this.memory.table(EXPONENTIAL.widths));
    const heights = this.part('heights', () => this.memory.table(EXPONENTIAL.heights));
    const [x, beyond] = [local(0), local(0)];
    repeat((exit, again) => {
      const at = this.next();
      const layer = local(this.buffer.words().at(at.plus(at)).and(255));
      x.set(this.buffer.at(at).minus(1).times(widths.at(layer)));
      when(x.is('<', widths.slice(1).at(layer)), exit);
      when(layer.is('==', 0), () => {
        beyond.add(EXPONENTIAL.widths[1]);
        again();
      });
      const height = heights.at(layer).plus(this.uniform().times(heights.slice(1).at(layer).minus(heights.at(layer))));
      when(height.is('<', this.decay(x)), exit);
    });
    return x.plus(beyond);
  }

  /** 1 - exp(-x): the chance of an event, from its hazard over a step. */
  chanceOf(x: Value): Value {
    const chance = local(1);
    when(
      x.is('<', SPACING),
      () => chance.set(x.times(series(x, CHANCE_SERIES))),
      () =>
        when(
          x.is('<', TABLE_END),
          () => chance.subtract(this.decay(x)),
          () => chance.subtract(MATHS.exp.call(x.apply('negate'))),
        ),
    );
    return chance;
  }

  /** `hazard` is -ln(1 - chance), where that is known. */
  binomial(trials: Value, chance: Value, hazard: Value = real(-1)): Value {
    const sample = this.part('binomial', () =>
      new Routine('binomial', ['real', 'real', 'real'], 'real').define((n, p, x) => {
        const [base, sign] = [local(0), local(1)];
        when(p.is('>', 0.5), () => {
          when(p.is('>=', 1), () => leave(n));
          p.set(real(1).minus(p));
          [x, base, sign].forEach((cell, i) => cell.set(i === 1 ? n : -1));
        });
        const give = (count: Value): void => leave(base.plus(sign.times(count)));
        const mean = local(n.times(p));
        when(mean.is('<', MOST_INVERTED), () => this.invertBinomial(n, p, x, mean, give));
        this.rejectBinomial(n, p, mean, give);
      }),
    );
    const count = local(0);
    when(trials.is('>', 0).and(chance.is('>', 0)), () => count.set(sample.call(trials, chance, hazard)));
    return count;
  }

  /** Inversion for small means, and otherwise Hörmann's transformed rejection (PTRS). */
  poisson(mean: Value): Value {
    const sample = this.part('poisson', () =>
      new Routine('poisson', ['real'], 'real').define((mu) => {
        when(mu.is('<', MOST_INVERTED), () => this.countUp(mu, () => this.decay(mu), () => mu, leave));
        const b = local(mu.apply('sqrt').times(2.53).plus(0.931));
        const a = local(b.times(0.02483).minus(0.059));
        const sure = local(real(0.9277).minus(real(3.6224).over(b.minus(2))));
        repeat((_, again) => {
          const [u, v] = [local(this.uniform().minus(0.5)), this.uniform()];
          const margin = local(real(0.5).minus(u.apply('abs')));
          const k = local(a.plus(a).over(margin).plus(b).times(u).plus(mu).plus(0.43).apply('floor'));
          when(margin.is('>=', 0.07).and(v.is('<=', sure)), () => leave(k));
          when(k.is('<', 0).or(margin.is('<', 0.013).and(v.is('>', margin))), again);
          const hat = v.times(real(1.1328).over(b.minus(3.4)).plus(1.1239)).over(a.over(margin.times(margin)).plus(b));
          when(MATHS.log.call(hat).is('<=', HOST.logPoissonChance.call(k, mu)), () => leave(k));
        });
      }),
    );
    return sample.call(mean);
  }

  private part<T extends Block | Routine>(name: string, make: () => T): T {
    if (!this.parts.has(name)) this.parts.set(name, make());
    return this.parts.get(name) as T;
  }

  /** The position of an unused number in the buffer. */
  private next(): Value {
    const at = local(this.left.at());
    when(at.is('==', 0), () => {
      HOST.fillUniforms.call(this.addresses.at(0), this.addresses.at(1), BUFFERED);
      at.set(BUFFERED);
    });
    at.subtract(1);
    this.left.at().set(at);
    return at;
  }

  /** exp(-x), for x from 0 up to `TABLE_END`. */
  private decay(x: Value): Value {
    const table = this.part('decays', () =>
      this.memory.table(Float64Array.from({ length: TABLE_END / SPACING + 1 }, (_, i) => Math.exp(-i * SPACING))),
    );
    const whole = local(x.times(1 / SPACING).apply('floor'));
    const rest = local(x.minus(whole.times(SPACING)));
    return local(table.at(whole.truncate()).times(real(1).minus(rest.times(series(rest, CHANCE_SERIES)))));
  }

  /** Inversion. `first` is the chance of 0, and `growth(k)` is k + 1 times the ratio of the chances of k + 1 and k. */
  private countUp(mean: Value, first: () => Value, growth: (count: Value) => Value, give: (count: Value) => void): void {
    const inverses = this.part('inverses', () =>
      this.memory.table(Float64Array.from({ length: MOST_COUNTED }, (_, i) => 1 / (i + 1))),
    );
    repeat(() => {
      const u = local(this.uniform());
      // The chance of 0 is at least 1 - mean.
      when(u.plus(mean).is('<', 1), () => give(real(0)));
      const [term, count, position] = [local(first()), local(0), local(integer(0))];
      repeatWhile(position.is('<', MOST_COUNTED), () => {
        when(u.is('<', term), () => give(count));
        u.subtract(term);
        term.set(term.times(growth(count).times(inverses.at(position))));
        count.add(1);
        position.add(1);
      });
    });
  }

  private invertBinomial(n: Value, p: Value, x: Cell, mean: Value, give: (count: Value) => void): void {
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
    this.countUp(mean, first, (count) => n.minus(count).times(odds), give);
  }

  /** Hörmann's transformed rejection with decomposition (BTRD), which takes one uniform number for most draws. */
  private rejectBinomial(n: Value, p: Value, mean: Value, give: (count: Value) => void): void {
    const variance = local(mean.times(real(1).minus(p)));
    const sd = local(variance.apply('sqrt'));
    const b = local(sd.times(2.53).plus(1.15));
    const a = local(b.times(0.0248).plus(p.times(0.01).minus(0.0873)));
    // The share of the hat that is surely under the chances is `box` / b.
    const box = local(b.times(0.92).minus(4.2));
    const pointAt = (u: Value, margin: Value): Value =>
      local(a.plus(a).over(margin).plus(b).times(u).plus(mean.plus(0.5)).apply('floor'));
    const marginOf = (u: Value): Value => local(real(0.5).minus(u.apply('abs')));
    repeat((_, again) => {
      const v = local(this.uniform());
      const scaled = local(v.times(b));
      const u = local(scaled.over(box));
      when(scaled.is('<=', box.times(0.86)), () => {
        u.subtract(0.43);
        give(pointAt(u, marginOf(u)));
      });
      const other = this.uniform();
      when(
        scaled.is('>=', box),
        () => u.set(other.minus(0.5)),
        () => {
          u.subtract(0.93);
          u.set(u.is('<', 0).select(-0.5, 0.5).minus(u));
          v.set(other.times(box).over(b));
        },
      );
      const margin = marginOf(u);
      const k = pointAt(u, margin);
      when(k.is('>=', 0).and(k.is('<=', n)).not(), again);
      const square = local(margin.times(margin));
      v.set(v.times(b.times(2.83).plus(5.1)).times(sd.times(square)).over(b.times(a.plus(b.times(square)))));
      const mode = local(mean.plus(p).apply('floor'));
      const distance = local(k.minus(mode).apply('abs'));
      when(distance.is('<=', 15), () => {
        // The ratio of the chances at the higher and the lower of k and the mode, as a fraction.
        const [count, last, above, below] = [k.atMost(mode), k.atLeast(mode), 1, 1].map((each) => local(each));
        const q = local(real(1).minus(p));
        repeatWhile(count.is('<', last), () => {
          above.set(above.times(n.minus(count).times(p)));
          count.add(1);
          below.set(below.times(count.times(q)));
        });
        const isHigh = k.is('>', mode);
        when(v.times(isHigh.select(below, above)).is('<=', isHigh.select(above, below)), () => give(k));
        again();
      });
      const height = MATHS.log.call(v);
      const precision = local(real(1).over(variance));
      const normal = local(distance.times(distance).times(precision).times(-0.5));
      const cubic = distance.times(1 / 3).plus(0.625).times(distance).plus(1 / 6);
      const slack = local(distance.times(precision).times(cubic.times(precision).plus(0.5)));
      when(height.is('<', normal.minus(slack)), () => give(k));
      when(height.is('>', normal.plus(slack)), again);
      // A binomial chance is proportional to the product of two Poisson chances, which keep their digits.
      const logChance = (count: Value): Value =>
        HOST.logPoissonChance.call(count, mean).plus(HOST.logPoissonChance.call(n.minus(count), n.minus(mean)));
      when(height.is('<=', logChance(k).minus(logChance(mode))), () => give(k));
    });
  }
}
