import { fail } from '../../base/problem.ts';
import type { Intervention, Move } from '../../model/interventions.ts';
import type { Model } from '../../model/model.ts';
import { OUTSIDE } from '../../model/transition.ts';
import type { NodeSeed } from '../../population/network-seeding.ts';
import { TIME } from '../../scenario/parameters.ts';
import type { Job } from '../../model/job.ts';
import type { Outcome, Replicate } from '../job.ts';
import type { NetworkActions, NetworkCalendar } from './calendar.ts';
import { Observer } from './observer.ts';
import { takeSteps } from './steps.ts';
import { BinomialNetwork } from './binomial.ts';
import { Campaign } from './campaign.ts';
import { Containment } from './containment.ts';
import { isHolder, MOST_HOLDERS } from './cuts.ts';
import { ExactNetwork } from './exact.ts';
import type { Journal } from './journal.ts';
import { type Contacts, People } from './people.ts';

/** The people whom a scenario singles out. */
export interface Cast {
  readonly seeds: readonly NodeSeed[];
  readonly named: ReadonlyMap<Intervention, readonly number[]>;
}

/** Refuses what no engine can do on a network. */
export function checkNetworkModel({ transitions, interventions }: Model): void {
  const counted = 'or use a population that is counted, such as mixed';
  for (const { from, branches, path } of transitions) {
    if (from === OUTSIDE)
      fail({ path, onKey: true }, 'nobody can arrive in a network', `Add "from", ${counted}.`);
    if (branches[0].to === OUTSIDE) {
      fail(
        { path, onKey: true },
        'nobody can leave a network',
        `Add "to", with a compartment listed in model.dead, ${counted}.`,
      );
    }
  }
  if (interventions.filter(isHolder).length > MOST_HOLDERS) {
    fail(
      { path: ['interventions'], onKey: true },
      'there are too many that isolate or trace',
      `The limit is ${MOST_HOLDERS}.`,
    );
  }
}

/** The order at one instant: people progress, parameters change, the day is recorded, and interventions act. */
export function simulateOnNetwork(
  job: Job,
  calendar: NetworkCalendar,
  contacts: Contacts,
  { seeds, named }: Cast,
  given: Omit<Replicate, 'registers'>,
  journal?: Journal,
): Outcome {
  const replicate = { ...given, registers: calendar.registers };
  const { registers, stream } = replicate;
  calendar.reset(stream);
  const { layout } = job.model;
  const people = new People(job.model, contacts, seeds, replicate, journal);
  const containment = new Containment(people, replicate);
  const observer = new Observer(job, replicate);
  observer.prepare = (formula) => people.prepareFor(formula);
  const campaigns = new Map<Move, Campaign>();
  /** Goes to `until`, or with fixed steps to the first end of one from there on. It stops early when a trigger fires. */
  let advance: (from: number, until: number) => number;
  const { step } = layout.setting;
  if (step === undefined) {
    const exact = new ExactNetwork(job, people, containment, contacts, observer, replicate);
    advance = (from, until) => exact.advance(from, until);
  } else {
    const stepper = new BinomialNetwork(people, containment, contacts, replicate);
    advance = (from, until) => takeSteps(stepper, step, from, until, observer, registers);
  }
  const actions: NetworkActions = {
    move: (move, count) => {
      const campaign = campaigns.get(move) ?? new Campaign(move, people, stream(`intervention ${move.name}`));
      campaigns.set(move, campaign);
      people.now = registers[TIME];
      return campaign.run(count, named.get(move));
    },
    livingIn: (groups) => {
      let living = groups ? 0 : registers[layout.living];
      for (let node = 0; groups && node < contacts.graph.size; node++)
        living += Number(groups[people.groupOf(node)] && people.isAlive(node));
      return living;
    },
    isolateNamed: (isolate) => {
      people.now = registers[TIME];
      containment.readChances();
      for (const node of named.get(isolate) ?? []) {
        const isCovered =
          isolate.who.includes(people.state[node]) && isolate.strata?.[people.groupOf(node)] !== false;
        if (isCovered) containment.isolate(node, people.cuts.holders.indexOf(isolate));
      }
      containment.trace();
    },
  };
  for (let time = 0; ;) {
    registers[TIME] = time;
    calendar.update();
    observer.see();
    observer.record(time);
    if (time >= job.days) return observer.finish();
    if (job.model.interventions.length > 0) {
      observer.arm(calendar.act(actions));
      observer.see();
    }
    time = advance(time, Math.min(job.days, calendar.nextChange()));
  }
}
