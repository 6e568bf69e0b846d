/** Interval arithmetic: the range of a formula while some registers range between two values. */
import type { Formula } from './formula.ts';
import { execute, INSTRUCTION_LENGTH, type Operation, OPERATIONS } from './operations.ts';

const JUMPING = new Set<Operation>([
  '<',
  '<=',
  '>',
  '>=',
  '==',
  '!=',
  '&&',
  '||',
  '!',
  'floor',
  'ceil',
  'round',
]);
const UNBOUNDED: Span = [-Infinity, Infinity];

type Span = readonly [low: number, high: number];

/** Bounds a formula while one register, such as time, ranges over an interval and all others are fixed. */
export class Bounds {
  low = 0;
  high = 0;
  /** Whether a comparison, a rounding or a remainder may jump within the span. */
  mayJump = false;
  /** Whether every operand so far was finite. A NaN can hide behind finite bounds, as in a comparison. */
  private allFinite = true;
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  private readonly point = new Float64Array(3);
  private readonly instruction = Int32Array.of(0, 2, 0, 1, 1);
  private readonly registers: Float64Array;

  constructor(registers: Float64Array) {
    this.registers = registers;
    this.lows = registers.slice();
    this.highs = registers.slice();
  }

  /** Each of `others` is a further register, with its least and greatest value. */
  over(
    { code, result, reads }: Formula,
    moving: number,
    from: number,
    to: number,
    others: readonly Float64Array[] = [],
  ): this {
    const { lows, highs } = this;
    for (const register of reads) lows[register] = highs[register] = this.registers[register];
    lows[moving] = from;
    highs[moving] = to;
    for (const [register, low, high] of others) [lows[register], highs[register]] = [low, high];
    this.mayJump = false;
    this.allFinite = true;
    for (let at = 0; at < code.length; at += INSTRUCTION_LENGTH) {
      const a: Span = [lows[code[at + 2]], highs[code[at + 2]]];
      const b: Span = [lows[code[at + 3]], highs[code[at + 3]]];
      const c: Span = [lows[code[at + 4]], highs[code[at + 4]]];
      this.instruction[0] = code[at];
      const operation = OPERATIONS[code[at]];
      this.allFinite &&= Number.isFinite(a[0] - a[1] + b[0] - b[1] + c[0] - c[1]);
      const still =
        a[0] === a[1] && b[0] === b[1] && operation !== '?' && (operation !== 'defined' || this.allFinite);
      const [low, high] = still ? this.corners(a, b) : this.span(operation, a, b, c);
      if (low !== high && JUMPING.has(operation)) this.mayJump = true;
      lows[code[at + 1]] = Number.isNaN(low) ? -Infinity : low;
      highs[code[at + 1]] = Number.isNaN(high) ? Infinity : high;
    }
    this.low = lows[result];
    this.high = highs[result];
    return this;
  }

  private span(operation: Operation, a: Span, b: Span, c: Span): Span {
    switch (operation) {
      case '/':
        return holdsZero(b) ? UNBOUNDED : this.corners(a, b);
      case '^':
        return this.power(a, b);
      case '==':
      case '!=':
        return a[1] < b[0] || b[1] < a[0] ? this.corners(a, b) : [0, 1];
      case '&&':
      case '||':
      case '!':
        return this.corners(truthOf(a), truthOf(b));
      case '?': {
        const [surely, possibly] = truthOf(a);
        this.mayJump ||= surely !== possibly;
        return surely ? b : possibly ? [Math.min(b[0], c[0]), Math.max(b[1], c[1])] : c;
      }
      case 'mod': {
        const turns = holdsZero(b) || new Set(a.flatMap((x) => b.map((y) => Math.floor(x / y)))).size > 1;
        this.mayJump ||= turns;
        if (holdsZero(b)) return UNBOUNDED;
        return turns ? [Math.min(0, b[0]), Math.max(0, b[1])] : this.corners(a, b);
      }
      case 'abs':
        return holdsZero(a) ? [0, Math.max(-a[0], a[1])] : this.corners(a, a);
      case 'sin':
      case 'cos': {
        const crest = operation === 'sin' ? Math.PI / 2 : 0;
        const [low, high] = this.corners(a, a);
        return [passes(a, crest + Math.PI, 2 * Math.PI) ? -1 : low, passes(a, crest, 2 * Math.PI) ? 1 : high];
      }
      case 'tan':
        return passes(a, Math.PI / 2, Math.PI) ? UNBOUNDED : this.corners(a, a);
      case 'defined':
        return [Number(this.allFinite), 1];
      default:
        return this.corners(a, b);
    }
  }

  private power(base: Span, exponent: Span): Span {
    // Zero to a negative power is infinite with either sign, as zero may be -0.
    if (holdsZero(base) && exponent[0] < 0) return UNBOUNDED;
    const [low, high] = this.corners(base, exponent);
    if (base[0] >= 0) return [low, high];
    if (exponent[0] !== exponent[1]) return UNBOUNDED;
    return [holdsZero(base) ? Math.min(0, low) : low, high];
  }

  /** The extremes of the current operation over the four corners, which suffice where it is monotone. */
  private corners(a: Span, b: Span): Span {
    const { point } = this;
    let low = Infinity;
    let high = -Infinity;
    for (let corner = 0; corner < 4; corner++) {
      point[0] = a[corner & 1];
      point[1] = b[corner >> 1];
      execute(this.instruction, point);
      low = Math.min(low, point[2]);
      high = Math.max(high, point[2]);
    }
    return [low, high];
  }
}

function holdsZero([low, high]: Span): boolean {
  return low <= 0 && high >= 0;
}

function truthOf(span: Span): Span {
  return [holdsZero(span) ? 0 : 1, span[0] === 0 && span[1] === 0 ? 0 : 1];
}

/** Whether the span holds `phase` plus a whole number of periods. */
function passes([low, high]: Span, phase: number, period: number): boolean {
  return !(phase + period * Math.ceil((low - phase) / period) > high);
}
