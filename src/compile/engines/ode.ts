/**
 * Adaptive integration. Steps go as far as their error allows, and days, peaks and crossings are read off their
 * interpolants. Where a rate jumps or people are moved, the solver starts afresh from the interpolated counts.
 */
import type { Coefficient } from '../../model/coefficient.ts';
import { type Layout, WITH_STATE, WITH_TIME } from '../../model/layout.ts';
import { coefficientsOf } from '../../model/transition.ts';
import { readsOf, type Term } from '../../scenario/expression/term.ts';
import { HOST } from '../host.ts';
import {
  type Cell,
  each,
  laneSum,
  local,
  real,
  repeat,
  repeatWhile,
  Routine,
  sum,
  truth,
  type Value,
  when,
} from '../language/code.ts';
import type { Block } from '../language/memory.ts';
import type { WithCounts } from '../observer.ts';
import { checkSize, type EngineCode, type KernelParts } from '../parts.ts';
import { type Slope, slopeOf } from './slope.ts';
import { interpolate, isMonotone, SLOPES, TERMS, Tsitouras } from './tsitouras.ts';

export const STEPS_PER_REVIEW = 1000;
const MOST_SWITCHES_PER_DAY = 200;
const LONGEST_STEP = 1e4;
/** As a share of the time. A step this short is taken whatever its error, as it straddles a jump. */
const SHORTEST_STEP = 1e-14;
/** Below this many people, even infection is no longer followed to the relative tolerance. */
const DEEPEST_TROUGH = 1e-250;

/** What the host and the kernel share. */
export interface Solver {
  readonly slope: Slope;
  readonly solution: Block;
  readonly interpolant: readonly Block[];
  /** The absolute tolerance of each state and tally, and then that of the totals. */
  readonly floors: Block;
  /** 1 while steps are implicit. */
  readonly isStiff: Cell;
  /** The time of the last review of steps, and the first time and number of those within one day. */
  readonly reviews: Block;
  /** The time up to which no expression in `t` needs looking at, and the times just before and after its next jump. */
  readonly clearance: Block;
  /** The length that the next step will try. */
  readonly nextLength: Cell;
}

/** Whether a term does more with the state than add, subtract and multiply it, or divide by a count. */
function bendsWithState(term: Term, layout: Layout, seen = new Set<Term>()): boolean {
  const followsState = (part: Term): boolean => Boolean(layout.variationOf(readsOf(part)) & WITH_STATE);
  if (term.kind !== 'operation' || seen.has(term) || !followsState(term)) return false;
  seen.add(term);
  const { operation, operands } = term;
  const isPlain =
    ['+', '-', '*', 'negate'].includes(operation) ||
    (operation === '/' && (operands[1].kind === 'register' || !followsState(operands[1]))) ||
    (operation === '?' && !followsState(operands[0]));
  return !isPlain || operands.some((operand) => bendsWithState(operand, layout, seen));
}

/** How much longer the next step may be: 0.9 times the power -3/32 of the squared error, with the same bits everywhere. */
function growthAfter(error: Value): Value {
  const power = local(0);
  when(
    error.is('>', 1 / 16).and(error.is('<=', 1)),
    // Most steps end here, where a quotient that meets the power at both ends is within 1% of it, and far quicker.
    () => power.set(real(1).minus(error).times(0.087966).over(error.plus(0.21532)).plus(1)),
    () => {
      const root = local(error.apply('sqrt').apply('sqrt').apply('sqrt').apply('sqrt'));
      power.set(real(1).over(root.times(root.apply('sqrt'))));
    },
  );
  return local(power.times(0.9));
}

/** The registers that a term adds up, if that is all that it does. */
function addendsOf(term: Term): number[] | undefined {
  if (term.kind !== 'operation') return term.kind === 'register' ? [term.register] : undefined;
  const [left, right] = term.operation === '+' ? term.operands.map(addendsOf) : [];
  return left && right && left.concat(right);
}

/** `nextChange` is when a parameter or an intervention may next change. `step` is passed on to `slopeOf`. */
export function ode(parts: KernelParts, nextChange: Value, step?: number): EngineCode & { solver: Solver } {
  const { experiment, countState, rates, terms, observer, memory } = parts;
  const { registers, time } = terms;
  const { layout, carriers, quantities } = experiment.model;
  const slope = slopeOf(parts, SLOPES, step);
  const method = new Tsitouras(countState, slope, memory);
  const { solution, interpolant } = method;
  // In few strata, a trace of infection can regrow and must stay accurate. On a map it would only slow the front.
  const followsTraces = countState.strata <= 500;
  const absolute = experiment.tolerance * (followsTraces ? 1e-8 : 1e-2);
  const floors = memory.reals(
    'state',
    countState.stages.first.length,
    countState.stages.first.map(() => absolute),
  );
  const [tolerance, usualFloor, lastDay] = [experiment.tolerance, absolute, experiment.days].map((value) =>
    terms.constant(value),
  );
  const state = (initial = 0): Cell => memory.cell('state', initial);
  const [stepStart, stepEnd, perDay, restartedAt, steps, switches, switchDay] = [0, 0, 0, 0, 0, 0, 0].map(
    state,
  );
  const [nextLength, hasSlope, hasCounts, isStiff, mayCrest] = [0.1, 0, 1, 0, 0].map(state);
  const clearance = memory.reals('state', 3);
  const [clearUntil, jumpStart, jumpEnd] = [0, 1, 2].map((i) => clearance.at(i));
  const isTimed = [rates, ...rates.changes].some(({ variation }) => variation & WITH_TIME);
  /** By register that follows from the counts, the terms of its interpolant. */
  const outputs = new Map<number, Block>();
  const hasHeldPeople = new Map((followsTraces ? carriers : []).map((compartment) => [compartment, state()]));

  function shareAt(moment: Value): [share: Value, rest: Value] {
    const share = local(moment.minus(stepStart).times(perDay).atLeast(0).atMost(1));
    return [share, local(real(1).minus(share))];
  }

  function load(moment: Value, wanted?: ReadonlySet<number>): void {
    const shares = shareAt(moment);
    time.set(moment);
    for (const [register, block] of outputs) {
      if (wanted && !wanted.has(register)) continue;
      registers.at(register).set(
        interpolate(
          Array.from({ length: TERMS }, (_, k) => block.at(k)),
          ...shares,
          countState.isSigned(layout.stateAt(register)),
        ),
      );
    }
  }

  /** An infected compartment that has held people is followed to the relative tolerance, however far it falls. */
  function lowerFloors(): void {
    for (const [compartment, hasHeld] of hasHeldPeople) {
      const block = outputs.get(layout.counts + compartment) as Block;
      const count = local(block.at(0).plus(block.at(1)));
      when(count.is('>', 1e-8), () => hasHeld.set(1));
      when(count.is('<=', 0), () => hasHeld.set(0));
      floors
        .at(compartment)
        .set(usualFloor.times(hasHeld.is('>', 0).select(count.atMost(1).atLeast(DEEPEST_TROUGH), 1)));
    }
  }

  /** Error control does not see infection below its floor, nor a rate that acts only in a narrow range of the state. */
  function needsDailySteps(): Value {
    const traces = laneSum(countState.stride);
    for (const compartment of carriers) {
      const least = local(floors.at(compartment).over(tolerance));
      each(countState.stride, (s) => {
        for (const stage of countState.stagesIn(compartment)) {
          const count = countState.at(solution, stage, s);
          traces.add(count.is('<', least).select(count, 0));
        }
      });
    }
    const isSharp = ({ term }: Coefficient): boolean => bendsWithState(term, layout);
    const sharp = experiment.model.transitions.flatMap((transition) => [
      ...(coefficientsOf({ ...transition, scalings: [] }).some(isSharp) ? [truth(true)] : []),
      ...transition.scalings
        .filter(({ coefficient }) => isSharp(coefficient))
        .map(({ active }) => registers.at(active).is('>', 0)),
    ]);
    if (quantities.some(({ change }) => isSharp(change))) return truth(true);
    return sharp.reduce(
      (any, one) => any.or(one),
      traces
        .across()
        .is('>', 0)
        .or(truth(Boolean(parts.strata.spread?.threshold))),
    );
  }

  /** A peak of a sum of counts cannot lie within a step through which that sum only rises or only falls. */
  function needsCrestSearch(): Value {
    return experiment.metrics.reducers.peaks.reduce((any, { formula }) => {
      const blocks = addendsOf(formula.term)?.map((register) => outputs.get(register));
      if (!blocks?.every((block) => block !== undefined)) return truth(true);
      const own = Array.from({ length: TERMS }, (_, k) => sum(blocks.map((block) => block.at(k))));
      return local(any.or(isMonotone(own).not()));
    }, truth(false));
  }

  /** Where the next attempt ends. A change soon after the last, as of daily rates, gets a step that ends on it. */
  function plan(start: Value, limit: Value): Value {
    const end = local(start.plus(nextLength.atLeast(start.atLeast(1).times(SHORTEST_STEP))));
    const isSoon = nextChange.is('<=', restartedAt.plus(1)).and(nextChange.is('>', start));
    when(isSoon.and(start.plus(nextLength.times(1.01)).is('>=', nextChange)), () => end.set(nextChange));
    end.set(end.atMost(limit));
    when(needsDailySteps(), () => end.set(end.atMost(start.plus(1))));
    if (isTimed) when(end.is('>', clearUntil), () => end.set(HOST.limitStep.call(start, end)));
    return isTimed ? local(end.atMost(jumpStart)) : end;
  }

  const takeStep = new Routine('takeStep').define(() => {
    const [start, limit] = [local(stepEnd), local(Infinity)];
    repeat((exit, again) => {
      steps.add(1);
      when(steps.is('>=', STEPS_PER_REVIEW), () => {
        steps.set(0);
        HOST.reviewSteps.call(start, nextLength);
      });
      if (isTimed) {
        when(start.is('>=', jumpStart), () => {
          start.set(start.atLeast(jumpEnd));
          [hasSlope, clearUntil, jumpStart, limit].forEach((cell, i) => cell.set(i < 2 ? 0 : Infinity));
        });
      }
      when(hasSlope.is('==', 0), () => method.start(start));
      hasSlope.set(1);
      const end = plan(start, limit);
      when(end.is('<=', start), again);
      const [length, error, wasStiff] = [local(end.minus(start)), local(0), local(isStiff.is('>', 0))];
      // A trial step that is too long can reach states in which a rate makes no sense. That only calls for a shorter one.
      slope.leniency.set(length.is('>', 1e-6).select(1, 0));
      when(
        wasStiff,
        () => {
          error.set(HOST.implicitStep.call(start, length));
          hasSlope.set(0);
        },
        () => error.set(method.attempt(start, length, tolerance, floors)),
      );
      when(slope.leniency.is('<', 0), () => {
        error.set(Infinity);
        const horizon = local(nextChange.atMost(lastDay));
        when(horizon.is('>', start), () => limit.set(horizon));
      });
      slope.leniency.set(0);
      const growth = growthAfter(error);
      const proposed = local(
        length.times(growth.is('>', 0.1).select(growth.atMost(5), 0.1)).atMost(LONGEST_STEP),
      );
      const isShortest = length
        .is('<=', start.atLeast(1).times(2 * SHORTEST_STEP))
        .and(error.is('<', Infinity));
      when(error.is('<=', 1).or(isShortest).not(), () => {
        nextLength.set(proposed);
        again();
      });
      nextLength.set(length.is('<', nextLength.times(0.99)).select(proposed.atLeast(nextLength), proposed));
      when(
        wasStiff,
        () => method.acceptGiven(),
        () => method.accept(length),
      );
      stepStart.set(start);
      stepEnd.set(end);
      perDay.set(real(1).over(length));
      exit();
    });
    interpolant.forEach((vector, k) => {
      for (const [register, value] of countState.outputsOf(vector)) {
        if (k === 0) outputs.set(register, memory.reals('state', TERMS));
        outputs.get(register)?.at(k).set(value);
      }
    });
    lowerFloors();
    mayCrest.set(needsCrestSearch().select(1, 0));
  });

  const interpolateCounts = new Routine('interpolateCounts').define(() => {
    const [share, rest] = shareAt(time).map((value) => local(value, countState.stride > 1));
    method.overAll((i, isSigned) =>
      countState.counts.at(i).set(
        interpolate(
          interpolant.map((vector) => vector.at(i)),
          share,
          rest,
          isSigned,
        ),
      ),
    );
    hasCounts.set(1);
  });
  const updateCounts = (): void => when(hasCounts.is('==', 0), () => interpolateCounts.call());

  const withCounts: WithCounts = (body) =>
    when(
      hasCounts.is('>', 0),
      () => body((c, s) => countState.countIn(countState.counts, c, s)),
      () => {
        const inOneLane = shareAt(time);
        const inTwo = inOneLane.map((value) => local(value, countState.stride > 1));
        const countAt = (stage: number, s: Value): Value =>
          interpolate(
            interpolant.map((vector) => countState.at(vector, stage, s)),
            (s.varies ? inTwo : inOneLane)[0],
            (s.varies ? inTwo : inOneLane)[1],
            countState.isSigned(countState.stages.compartmentOf[stage]),
          );
        body((c, s) => sum(countState.stagesIn(c).map((stage) => countAt(stage, s))));
      },
    );

  function restart(): void {
    updateCounts();
    method.over(countState.length, (i) => solution.at(i).set(countState.counts.at(i)));
    [stepEnd, restartedAt].forEach((cell) => cell.set(time));
    [hasSlope, clearUntil].forEach((cell) => cell.set(0));
    jumpStart.set(Infinity);
  }

  const scan = observer.scanner((moment) => load(moment, observer.watched), mayCrest.is('>', 0));

  function advance(stop: Value): void {
    const now = local(time);
    repeatWhile(now.is('<', stop), (exit) => {
      when(now.is('>=', stepEnd), () => takeStep.call());
      const gap = stepEnd
        .minus(stepStart)
        .atMost(1)
        .times(1 / 4);
      // The main loop looks at the state on every stop.
      const isPlain = truth(observer.watchesOnlyPeaks).and(mayCrest.is('==', 0)).and(stop.is('<', stepEnd));
      when(
        isPlain,
        () => now.set(stop),
        () => now.set(scan(now, local(stop.atMost(stepEnd)), local(gap))),
      );
      if (countState.stages.arrivals.length > 0) {
        load(now);
        checkSize(parts);
      }
      observer.whenTriggered(() => {
        when(switchDay.is('<', observer.nextDay), () => switches.set(0));
        switchDay.set(observer.nextDay);
        switches.add(1);
        when(switches.is('>', MOST_SWITCHES_PER_DAY), () => HOST.refuseChatter.call());
        exit();
      });
    });
    load(now);
    hasCounts.set(0);
  }

  const solver = {
    slope,
    solution,
    interpolant,
    floors,
    isStiff,
    clearance,
    nextLength,
    reviews: memory.reals('state', 3),
  };
  return { advance, updateCounts, withCounts, restart, solver };
}
