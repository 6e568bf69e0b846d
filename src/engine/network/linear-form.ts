import { readsOf, type Term, valueOf } from '../../scenario/expression/term.ts';

/** A constant plus multiples of registers. */
export interface LinearForm {
  readonly constant: number;
  readonly multiples: readonly (readonly [register: number, by: number])[];
}

/** A term as a linear form, if it is one. `isFixed` tells the registers that keep their value in `registers`. */
export function linearFormOf(
  term: Term,
  registers: Float64Array,
  isFixed: (register: number) => boolean,
): LinearForm | undefined {
  const isConstant = (part: Term): boolean => [...readsOf(part)].every(isFixed);
  const multiples: [number, number][] = [];
  let constant = 0;
  const add = (part: Term, by: number): boolean => {
    if (multiples.length > 1000) return false;
    if (isConstant(part)) constant += by * valueOf(part, registers);
    else if (part.kind === 'register') multiples.push([part.register, by]);
    else if (part.kind === 'operation') {
      const [a, b] = part.operands;
      if (part.operation === '+' || part.operation === '-')
        return add(a, by) && add(b, part.operation === '+' ? by : -by);
      const [factor, other] = isConstant(a) ? [a, b] : [b, a];
      return part.operation === '*' && isConstant(factor) && add(other, by * valueOf(factor, registers));
    }
    return true;
  };
  return add(term, 1) ? { constant, multiples } : undefined;
}

export function valueOfForm({ constant, multiples }: LinearForm, registers: Float64Array): number {
  let value = constant;
  for (let i = 0; i < multiples.length; i++) value += multiples[i][1] * registers[multiples[i][0]];
  return value;
}
