import { prepare, viewOf } from '../../compile/language/memory.ts';
import { compileCalendar } from '../../compile/network-calendar.ts';
import type { Intervention, Isolate, Move } from '../../model/interventions.ts';
import type { Job } from '../../model/job.ts';
import { read } from '../../model/quantity.ts';
import type { Formula } from '../../scenario/expression/formula.ts';
import { dailyDrawer, type Streams } from '../job.ts';
import { refuseQuantity } from '../refusals.ts';

/** What interventions do on a network. */
export interface NetworkActions {
  /** Moves up to `people`, or the nodes that the intervention names. Returns how many moved. */
  readonly move: (move: Move, people: number) => number;
  readonly livingIn: (groups: readonly boolean[] | undefined) => number;
  readonly isolateNamed: (isolate: Isolate) => void;
}

/** The registers of a replicate on a network, with what changes them by the calendar or by a trigger. */
export interface NetworkCalendar {
  readonly registers: Float64Array;
  readonly reset: (streams: Streams) => void;
  /** Brings the parameters up to the time in the registers. */
  readonly update: () => void;
  /** Lets interventions act, and gives the conditions whose coming true calls for that again. */
  readonly act: (actions: NetworkActions) => Formula[];
  /** When a parameter or an intervention next changes by the calendar. */
  readonly nextChange: () => number;
}

export function networkCalendar(job: Job): NetworkCalendar {
  const { model } = job;
  const { parameters } = model.layout;
  // Stopping the clock for tracing that finds nobody would only change the random numbers.
  const isInert = (each: Intervention): boolean =>
    each.type === 'trace' &&
    each.probability.variation === 0 &&
    !each.probability.byStratum &&
    read(each.probability, parameters.registers.startingValues()) === 0;
  const interventions = model.interventions.filter((each) => !isInert(each));
  const { program, memory, terms, calendar, switchboard } = compileCalendar(job, interventions);
  const buffer = new ArrayBuffer(memory.bytes);
  const registers = terms.registers.doubles(buffer);
  const [clear, drawDaily] = [prepare(memory, buffer), dailyDrawer(parameters, calendar, buffer)];
  const changes = [calendar, switchboard].map(({ nextChange }) => viewOf(nextChange, buffer));
  const armed = switchboard.alarms.map(({ isArmed }) => viewOf(isArmed, buffer));
  let current: NetworkActions;
  const routines = program.instantiate(
    { buffer },
    {
      refuse: () => refuseQuantity(model, 0, registers),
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
      return switchboard.alarms.flatMap(({ formula }, i) => (armed[i][0] ? [formula] : []));
    },
    nextChange: () => Math.min(changes[0][0], changes[1][0]),
  };
}
