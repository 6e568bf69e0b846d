import type { Intervention } from '../model/interventions.ts';
import type { Meter } from '../model/layout.ts';
import { read } from '../model/quantity.ts';
import { evaluate, type Formula } from '../scenario/expression/formula.ts';
import type { Dynamics } from './job.ts';

interface Switch {
  readonly intervention: Intervention;
  /** When it last came on; NaN while it is off. */
  onSince: number;
  timesOn: number;
  /** The first day whose batch has not been moved. */
  nextBatch: number;
  /** The part of a person left over from earlier batches. */
  owed: number;
}

/** Adds up an intervention's person-days until `time`, and sets how many people it bears on from then. */
export function setLevel(meter: Meter, registers: Float64Array, time: number, level: number): void {
  registers[meter.personDays] += registers[meter.level] * (time - registers[meter.since]);
  registers[meter.since] = time;
  registers[meter.level] = level;
}

/** Switches interventions on and off, by the calendar and by their triggers, and carries out their batches. */
export class Switchboard {
  /** When the calendar next calls for something. */
  nextChange = 0;
  /** Conditions whose coming true calls for `act`. */
  alarms: Formula[] = [];
  private readonly switches: Switch[];
  private readonly registers: Float64Array;
  private readonly dynamics: Dynamics;

  constructor(interventions: readonly Intervention[], registers: Float64Array, dynamics: Dynamics) {
    this.switches = interventions.map((intervention) => ({
      intervention,
      onSince: NaN,
      timesOn: 0,
      nextBatch: 0,
      owed: 0,
    }));
    this.registers = registers;
    this.dynamics = dynamics;
  }

  /** One intervention may set off another. Each switches on at most once in an instant, so that this ends. */
  act(time: number): void {
    const started = new Set<Switch>();
    for (let changed = true; changed;) {
      changed = false;
      for (const each of this.switches) {
        if (!Number.isNaN(each.onSince) && this.isOver(each, time)) {
          this.flip(each, time, false);
          changed = true;
        }
        if (!started.has(each) && this.isDue(each, time)) {
          started.add(each);
          this.flip(each, time, true);
          changed = true;
        }
        if (this.runBatch(each, time)) changed = true;
      }
    }
    this.lookAhead(time);
  }

  private isOver({ intervention: { schedule }, onSince }: Switch, time: number): boolean {
    const { end, duration, switchOff } = schedule;
    return time >= Math.min(end, onSince + duration) || this.holds(switchOff);
  }

  private isDue(each: Switch, time: number): boolean {
    const { start, end, switchOn, switchOff } = each.intervention.schedule;
    if (!this.isArmed(each) || time < start || time >= end) return false;
    return switchOn ? this.holds(switchOn) : !this.holds(switchOff);
  }

  private isArmed({ intervention, onSince, timesOn }: Switch): boolean {
    return Number.isNaN(onSince) && !(intervention.schedule.once && timesOn > 0);
  }

  private holds(condition: Formula | undefined): boolean {
    return condition !== undefined && Boolean(evaluate(condition, this.registers));
  }

  private flip(each: Switch, time: number, on: boolean): void {
    const { intervention } = each;
    if (intervention.type === 'scale') this.meterScaling(intervention, time, on);
    this.registers[intervention.meter.active] = Number(on);
    each.onSince = on ? time : NaN;
    if (!on) return;
    each.timesOn++;
    each.nextBatch = Math.max(each.nextBatch, Math.ceil(time));
    if (intervention.type === 'isolate') this.dynamics.isolateNamed?.(intervention);
    if (intervention.type === 'move' && !intervention.isDaily) this.move(each);
  }

  /** A scaling's total is the days that it was on, and its level the living people whom it covers. */
  private meterScaling({ meter, strata }: Intervention, time: number, on: boolean): void {
    const { registers } = this;
    registers[meter.total] += registers[meter.active] * (time - registers[meter.since]);
    setLevel(meter, registers, time, on ? this.dynamics.livingIn(strata) : 0);
  }

  /** What is done at the start of each day. True if people may have moved. */
  private runBatch(each: Switch, time: number): boolean {
    const { intervention } = each;
    if (Number.isNaN(each.onSince) || time < each.nextBatch || !isDaily(intervention)) return false;
    each.nextBatch = Math.floor(time) + 1;
    if (intervention.type === 'scale') this.meterScaling(intervention, time, true);
    else this.move(each);
    return intervention.type === 'move';
  }

  private move(each: Switch): void {
    const { intervention } = each;
    if (intervention.type !== 'move') return;
    const { people, isDaily: carries, meter } = intervention;
    const wanted = (people ? read(people, this.registers) : 0) + each.owed;
    const amount = !this.dynamics.wholePeople
      ? wanted
      : carries
        ? Math.floor(wanted + 1e-9)
        : Math.round(wanted);
    each.owed = carries ? wanted - amount : 0;
    this.registers[meter.total] += this.dynamics.move(intervention, amount);
  }

  private lookAhead(time: number): void {
    const times: number[] = [];
    this.alarms = [];
    for (const each of this.switches) {
      const { start, end, duration, switchOn, switchOff } = each.intervention.schedule;
      if (!Number.isNaN(each.onSince)) {
        times.push(end, each.onSince + duration, isDaily(each.intervention) ? each.nextBatch : Infinity);
        if (switchOff) this.alarms.push(switchOff);
      } else if (this.isArmed(each) && time < end) {
        if (time < start) times.push(start);
        else if (!switchOn) each.timesOn++;
        // It came on and went off in this instant, and still wants to come on: it may again tomorrow.
        else if (this.holds(switchOn)) times.push(Math.floor(time) + 1);
        else this.alarms.push(switchOn);
      }
    }
    this.nextChange = Math.min(...times);
  }
}

function isDaily(intervention: Intervention): boolean {
  return intervention.type === 'scale' || (intervention.type === 'move' && intervention.isDaily);
}
