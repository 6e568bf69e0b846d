/** What a kernel leaves to JavaScript: errors, interval arithmetic, and work too rare or too large to compile. */
import { Routine, type Type } from './language/code.ts';

const SIGNATURES = {
  /** Throws for the coefficient that is out of its range. */
  refuse: [[]],
  refuseExplosion: [[]],
  refuseChatter: [[]],
  /** Fills the buffer of random numbers, from the generator at an address. */
  fillUniforms: [['real', 'real', 'integer']],
  /** The hazard of a transition for an R0 that it is not proportional to. */
  hazardForR0: [['integer', 'real'], 'real'],
  countAtDeviate: [['real', 'real', 'real', 'real'], 'real'],
  /** Applies a grid's spread for a contagion. */
  spread: [['integer']],
  /** Writes the ceilings of the hazards that follow `t`, up to a time at most. */
  renewCeilings: [['real']],
  checkRunaway: [[]],
  /** Where a step from one time to another must end, for a jump or a spike in `t`. */
  limitStep: [['real', 'real'], 'real'],
  /** Told of the time and the length of every thousandth step of the ode engine. */
  reviewSteps: [['real', 'real']],
  /** Tries an implicit step from a time, of a length. Gives the square of its error. */
  implicitStep: [['real', 'real'], 'real'],
  /** On a network, by the position of the intervention. */
  move: [['integer'], 'real'],
  livingIn: [['integer'], 'real'],
  isolateNamed: [['integer']],
} satisfies Record<string, [Type[], Type?]>;

export const HOST = Object.fromEntries(
  Object.entries(SIGNATURES).map(([name, [parameters, result]]) => [
    name,
    new Routine(name, parameters, result),
  ]),
) as Record<keyof typeof SIGNATURES, Routine>;
