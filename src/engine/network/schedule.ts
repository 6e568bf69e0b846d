import { prepare, viewOf } from '../../compile/language/memory.ts';
import { compileSchedule } from '../../compile/network-schedule.ts';
import type { Intervention, Move } from '../../model/interventions.ts';
import type { Isolator } from '../../model/responses.ts';
import type { Experiment } from '../../model/experiment.ts';
import type { Model } from '../../model/model.ts';
import { read } from '../../model/coefficient.ts';
import type { Formula } from '../../scenario/expression/formula.ts';
import { dailyDrawer, type Streams } from '../replicate.ts';

/** What interventions do on a network. */
export interface NetworkActions {
  /** Returns how many moved. */
  readonly move: (move: Move) => number;
  readonly livingIn: (groups: readonly boolean[] | undefined) => number;
  readonly isolateNamed: (isolate: Isolator) => void;
}

/** The registers of a replicate on a network, with the changes of parameters and interventions. */
export interface NetworkSchedule {
  readonly registers: Float64Array;
  /** All its memory, the registers included. */
  readonly memory: Uint8Array;
  readonly reset: (streams: Streams) => void;
  /** Brings the parameters up to the time in the registers. */
  readonly update: () => void;
  /** Lets interventions act, and gives the conditions whose coming true calls for that again. */
  readonly act: (actions: NetworkActions) => Formula[];
  /** When a parameter or an intervention next changes, unless a trigger fires first. */
  readonly nextChange: () => number;
}

/** The interventions that are switched. Stopping the clock for one that reaches nobody would only change the random numbers. */
export function switchedIn({ interventions, layout }: Model): Intervention[] {
  return interventions.filter((each) => {
    const probability = 'probability' in each ? each.probability : undefined;
    if (!probability || probability.variation !== 0 || probability.byStratum) return true;
    return read(probability, layout.parameters.registers.startingValues()) > 0;
  });
}

export function networkSchedule(
  experiment: Experiment,
  interventions: readonly Intervention[],
): NetworkSchedule {
  const { model } = experiment;
  const { parameters } = model.layout;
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
      move: (i) => current.move(interventions[i] as Move),
      livingIn: (i) => current.livingIn(interventions[i].strata),
      isolateNamed: (i) => current.isolateNamed(interventions[i] as Isolator),
    },
  );
  return {
    registers,
    memory: new Uint8Array(buffer),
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
