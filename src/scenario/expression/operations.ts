/** An operation's code is its position here. `execute` switches on the same numbers, which is fastest. */
// prettier-ignore
export const OPERATIONS = [
  '+', '-', '*', '/', '^', 'negate', '<', '<=', '>', '>=',
  '==', '!=', '&&', '||', '!', '?', 'min', 'max', 'mod', 'abs',
  'sqrt', 'exp', 'log', 'log2', 'log10', 'log1p', 'floor', 'ceil', 'round', 'sin',
  'cos', 'tan', 'tanh', 'defined',
] as const;

export type Operation = (typeof OPERATIONS)[number];

/** The operations that give 1 for true and 0 for false. */
export const CONDITIONS: ReadonlySet<string> = new Set('< <= > >= == != && || ! defined'.split(' '));

/** An instruction is an operation, the register it writes and the three it may read. */
export const INSTRUCTION_LENGTH = 5;

/** Runs instructions over registers. NaN means undefined, and spreads unless a condition is settled without it. */
export function execute(code: Int32Array, registers: Float64Array): void {
  for (let at = 0; at < code.length; at += INSTRUCTION_LENGTH) {
    const a = registers[code[at + 2]];
    const b = registers[code[at + 3]];
    let value: number;
    // prettier-ignore
    switch (code[at]) {
      case 0: value = a + b; break;
      case 1: value = a - b; break;
      case 2: value = a * b; break;
      case 3: value = a / b; break;
      case 4: value = a ** b; break;
      case 5: value = -a; break;
      case 6: value = a < b ? 1 : a >= b ? 0 : NaN; break;
      case 7: value = a <= b ? 1 : a > b ? 0 : NaN; break;
      case 8: value = a > b ? 1 : a <= b ? 0 : NaN; break;
      case 9: value = a >= b ? 1 : a < b ? 0 : NaN; break;
      case 10: value = a === b ? 1 : a < b || a > b ? 0 : NaN; break;
      case 11: value = a === b ? 0 : a < b || a > b ? 1 : NaN; break;
      case 12: value = a === 0 || b === 0 ? 0 : a && b ? 1 : NaN; break;
      case 13: value = a || b ? 1 : a === 0 && b === 0 ? 0 : NaN; break;
      case 14: value = a ? 0 : a === 0 ? 1 : NaN; break;
      case 15: value = a ? b : a === 0 ? registers[code[at + 4]] : NaN; break;
      case 16: value = Math.min(a, b); break;
      case 17: value = Math.max(a, b); break;
      case 18: value = a - b * Math.floor(a / b); break;
      case 19: value = Math.abs(a); break;
      case 20: value = Math.sqrt(a); break;
      case 21: value = Math.exp(a); break;
      case 22: value = Math.log(a); break;
      case 23: value = Math.log2(a); break;
      case 24: value = Math.log10(a); break;
      case 25: value = Math.log1p(a); break;
      case 26: value = Math.floor(a); break;
      case 27: value = Math.ceil(a); break;
      case 28: value = Math.round(a); break;
      case 29: value = Math.sin(a); break;
      case 30: value = Math.cos(a); break;
      case 31: value = Math.tan(a); break;
      case 32: value = Math.tanh(a); break;
      default: value = Number.isFinite(a) ? 1 : 0;
    }
    registers[code[at + 1]] = value;
  }
}
