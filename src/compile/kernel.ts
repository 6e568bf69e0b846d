/** A model in a counted population, on one engine, as routines and the plan of their memory. */
import type { Experiment } from '../model/experiment.ts';
import type { Strata } from '../population/strata/strata.ts';
import { FIRST_ADDRESS } from '../simd/arena.ts';
import { ParameterSchedule } from './parameter-schedule.ts';
import { CountState } from './count-state.ts';
import type { Thinning } from './engines/exact/channels.ts';
import { exact } from './engines/exact/exact.ts';
import { ode, type Solver } from './engines/ode.ts';
import { chainBinomial } from './engines/binomial.ts';
import { euler } from './engines/euler.ts';
import { Flows } from './flows.ts';
import { Forces, linksOf } from './forces.ts';
import { type Cell, local, repeat, Routine, when } from './language/code.ts';
import { type Block, Memory } from './language/memory.ts';
import { Program } from './language/program.ts';
import { tangentOf } from './language/tangent.ts';
import { age, livingIn, movePeople } from './moves.ts';
import { Observer, type Snapshots } from './observer.ts';
import { checkSize, type EngineCode, type KernelParts } from './parts.ts';
import { Rates } from './rates.ts';
import { Samplers } from './samplers.ts';
import { type Actions, InterventionScheduler } from './intervention-scheduler.ts';
import { Terms } from './terms.ts';

/** Up to this many counts, the equations can be differentiated, and so solved by implicit steps. */
const MOST_DIFFERENTIATED = 800;

export interface Kernel extends KernelParts {
  /** `start()` follows the seeding. `runTo(day)` records that day, and stops before interventions act on it. */
  readonly program: Program;
  /** For `ode`, unless it is too large: `derive()`, `slope` and `slopeTangent`. It is compiled when first asked for. */
  readonly equations: (() => Program) | undefined;
  readonly parameterSchedule: ParameterSchedule;
  /** The host sets this to 1 when it has replaced the state. */
  readonly isStale: Cell;
  /** The state of the generator from which a grid's links are drawn. */
  readonly spreadSeed: Block;
  readonly samplers?: Samplers;
  readonly capped?: Block;
  readonly thinning?: Thinning;
  readonly solver?: Solver;
}

export function isStochastic(engine: string): boolean {
  return engine === 'exact' || engine === 'binomial';
}

/** A kernel `forAnalysis` has equations whatever its size, with a dial on each transition, and with the stays of its steps. */
export function compileKernel(
  experiment: Experiment,
  strata: Strata,
  snapshots: Snapshots,
  engine: string,
  forAnalysis = false,
): Kernel {
  const { model } = experiment;
  const { step } = model.layout.context;
  const memory = new Memory();
  const countState = new CountState(model, strata.sizes.length, memory);
  const terms = new Terms(model.layout, memory, countState.stride);
  const isDifferentiable = engine === 'ode' && (forAnalysis || countState.length <= MOST_DIFFERENTIATED);
  terms.own = (state, s) => countState.countIn(countState.counts, state, s);
  const links = engine === 'exact' || isDifferentiable ? linksOf(strata, memory) : undefined;
  const rates = new Rates(model, terms, memory, countState.strata, {
    isContinuous: step === undefined,
    separatesSettings: engine === 'exact',
    hasDials: forAnalysis,
  });
  const flows = new Flows(
    countState,
    rates,
    new Forces(countState, rates, strata, links, memory),
    strata.sizes,
    memory,
  );
  const parameterSchedule = new ParameterSchedule(model.layout.parameters, experiment.days, terms, memory);
  const scheduler = new InterventionScheduler(model.interventions, terms, memory);
  const observer = new Observer(experiment, snapshots, countState, terms, scheduler, memory);
  const parts = { experiment, strata, memory, terms, countState, rates, flows, links, observer };
  const ageings = model.ageingSteps.map((each) => ({ each, next: memory.cell('state', each.every) }));
  const nextChange = ageings.reduce(
    (first, { next }) => first.atMost(next),
    parameterSchedule.nextChange.atMost(scheduler.nextChange),
  );

  const spreadSeed = memory.integers('random', 4);
  const samplers = isStochastic(engine) ? new Samplers(memory) : undefined;
  const capped = engine === 'euler' ? memory.reals('state', model.transitions.length) : undefined;
  const method: EngineCode & Pick<Kernel, 'thinning' | 'solver'> = samplers
    ? (engine === 'exact' ? exact : chainBinomial)(parts, samplers)
    : capped
      ? euler(parts, capped)
      : ode(parts, nextChange, forAnalysis && model.layout.context.engine === 'binomial' ? step : undefined);
  const { updateCounts = () => undefined } = method;

  const [hasChanged, isPaused, isStale] = [
    memory.cell('state', 1),
    memory.cell('state'),
    memory.cell('work'),
  ];
  const afterMoving = (): void => {
    countState.publish(terms.registers);
    if (method.restart) hasChanged.set(1);
  };
  const actions: Actions = {
    switched: ({ type }) => type === 'scale' && hasChanged.set(1),
    livingIn: ({ strata: covered }) =>
      covered
        ? (updateCounts(), livingIn(covered, countState, memory))
        : terms.registers.at(model.layout.living),
    move: (move) => {
      updateCounts();
      const outcome = movePeople(move, parts, samplers);
      when(outcome.moved.is('>', 0), afterMoving);
      return outcome;
    },
  };
  const act = new Routine('act').define(() => {
    scheduler.act(actions);
    observer.observe();
  });
  const advance = new Routine('advance', ['real']).define(method.advance);
  const derive = new Routine('derive');
  // The order at one instant: people progress, parameters change, the day is recorded, people age, and interventions act.
  const runTo = new Routine('runTo', ['real']).define((day) =>
    repeat((exit) => {
      when(
        isPaused.is('==', 0),
        () => {
          parameterSchedule.update(() => hasChanged.set(1));
          observer.observe();
          observer.record(method.withCounts);
        },
        () => isPaused.set(0),
      );
      when(terms.time.is('>=', day), () => {
        isPaused.set(1);
        updateCounts();
        exit();
      });
      for (const { each, next } of ageings)
        when(terms.time.is('>=', next), () => {
          next.add(each.every);
          updateCounts();
          age(each, parts, samplers);
          afterMoving();
          observer.observe();
        });
      if (model.interventions.length > 0)
        when(terms.time.is('>=', scheduler.nextChange).or(observer.isTriggered.is('>', 0)), () => act.call());
      when(hasChanged.plus(isStale).is('>', 0), () => {
        derive.call();
        when(hasChanged.is('>', 0), () => method.restart?.());
        [hasChanged, isStale].forEach((cell) => cell.set(0));
      });
      advance.call(local(observer.nextDay.atMost(observer.nextSample).atMost(nextChange)));
      checkSize(parts);
    }),
  );
  const start = new Routine('start').define(() => countState.publish(terms.registers));
  derive.define(() => rates.derive());
  memory.layOut(FIRST_ADDRESS, isDifferentiable);

  const { solver, thinning } = method;
  const slope = isDifferentiable ? solver?.slope.routine : undefined;
  let differentiated: Program | undefined;
  const equations =
    slope && (() => (differentiated ??= new Program([derive, slope, tangentOf(slope, memory)])));
  return {
    ...parts,
    program: new Program([start, runTo]),
    equations,
    parameterSchedule,
    isStale,
    spreadSeed,
    samplers,
    capped,
    thinning,
    solver,
  };
}
