/** Values that each person of a network has of their own, as `every: person` gives them. */
import { cached } from '../base/cached.ts';
import { readsOf, register, type Term, valueOf } from '../scenario/expression/term.ts';
import type { Parameters, PersonalInput } from '../scenario/parameters.ts';

/** The personal values that a term mentions. */
export function personalIn(term: Term, { personal }: Parameters): PersonalInput[] {
  if (personal.length === 0) return [];
  const reads = readsOf(term);
  return personal.filter(({ register: index }) => reads.has(index));
}

/**
 * The term, with a personal value of its own for each largest part that depends on nothing else that varies. Such a
 * part is then worked out once for each person, and its range over them is known exactly.
 */
export function withPersonalParts(term: Term, parameters: Parameters): Term {
  const { personal, registers, slots } = parameters;
  const done = new Map<Term, Term>();
  const lift = (part: Term): Term => {
    const own = personalIn(part, parameters);
    if (part.kind !== 'operation' || own.length === 0) return part;
    return cached(done, part, () => {
      const reads = [...readsOf(part)];
      if (reads.filter((index) => !slots.holds(index)).length > own.length)
        return { ...part, operands: part.operands.map(lift) };
      const index = registers.allocate(valueOf(part, registers.values));
      personal.push({
        register: index,
        names: own.flatMap(({ names }) => names),
        formula: registers.assemble(part),
      });
      return register(index, part.isCondition);
    });
  };
  return lift(term);
}
