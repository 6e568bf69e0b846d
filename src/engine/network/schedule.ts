import { prepare, viewOf } from '../../compile/language/memory.ts';
import { compileSchedule } from '../../compile/network-schedule.ts';
import type { Intervention, Isolate, Move } from '../../model/interventions.ts';
import type { Experiment } from '../../model/experiment.ts';
import { read } from '../../model/coefficient.ts';
import type { Formula } from '../../scenario/expression/formula.ts';
import { dailyDrawer, type Streams } from '../replicate.ts';
import { refuseCoefficient } from '../refusals.ts';

/** What interventions do on a network. */
export interface NetworkActions {
  /** Moves up to `people`, or the nodes that the intervention names. Returns how many moved. */
  readonly move: (move: Move, people: number) => number;
  readonly livingIn: (groups: readonly boolean[] | undefined) => number;
  readonly isolateNamed: (isolate: Isolate) => void;
}

/** The registers of a replicate on a network, with the changes of parameters and interventions. */
export interface NetworkSchedule {
  readonly registers: Float64Array;
  readonly reset: (streams: Streams) => void;
  /** Brings the parameters up to the time in the registers. */
  readonly update: () => void;
  /** Lets interventions act, and gives the conditions whose coming true calls for that again. */
  readonly act: (actions: NetworkActions) => Formula[];
  /** When a parameter or an intervention next changes, unless a trigger fires first. */
  readonly nextChange: () => number;
}

export function networkSchedule(experiment: Experiment): NetworkSchedule {
  const { model } = experiment;
  const { parameters } = model.layout;
  // Stopping the clock for tracing that finds nobody would only change the random numbers.
  const isInert = (each: Intervention): boolean =>
    each.type === 'trace' &&
    each.probability.variation === 0 &&
    !each.probability.byStratum &&
    read(each.probability, parameters.registers.startingValues()) === 0;
  const interventions = model.interventions.filter((each) => !isInert(each));
  const { program, memory, terms, parameterSchedule, scheduler } = compileSchedule(experiment, interventions);
  const buffer = new ArrayBuffer(memory.bytes);
  const registers = terms.registers.doubles(buffer);
  const [clear, drawDaily] = [prepare(memory, buffer), dailyDrawer(parameters, parameterSchedule, buffer)];
  const changes = [parameterSchedule, scheduler].map(({ nextChange }) => viewOf(nextChange, buffer));
  const armed = scheduler.triggers.map(({ isArmed }) => viewOf(isArmed, buffer));
  let current: NetworkActions;
  const routines = program.instantiate(
    { buffer },
    {
      refuse: () => refuseCoefficient(model, registers),
      move: (i, people) => current.move(interventions[i] as Move, people),
      livingIn: (i) => current.livingIn(interventions[i].strata),
      isolateNamed: (i) => current.isolateNamed(interventions[i] as Isolate),
    },
  );
  return {
    registers,
    reset: (streams) => (clear(), drawDaily(streams)),
    update: routines.update,
    act: (actions) => {
      current = actions;
      routines.act();
      return scheduler.triggers.flatMap(({ formula }, i) => (armed[i][0] ? [formula] : []));
    },
    nextChange: () => Math.min(changes[0][0], changes[1][0]),
  };
}
