import { fail } from '../../base/problem.ts';
import type { Intervention, Move } from '../../model/interventions.ts';
import type { Model } from '../../model/model.ts';
import { OUTSIDE } from '../../model/transition.ts';
import type { NodeSeed } from '../../population/network-seeding.ts';
import { TIME } from '../../scenario/parameters.ts';
import type { Experiment } from '../../model/experiment.ts';
import type { Outcome, Replicate } from '../replicate.ts';
import type { NetworkActions, NetworkSchedule } from './schedule.ts';
import { Observer } from './observer.ts';
import { takeSteps } from './steps.ts';
import { BinomialNetwork } from './binomial.ts';
import { Campaign } from './campaign.ts';
import { Containment } from './containment.ts';
import { isIsolator, MOST_ISOLATORS } from './isolation-state.ts';
import { ExactNetwork } from './exact.ts';
import type { InfectionLog } from './infection-log.ts';
import { type Contacts, People } from './people.ts';

/** The first cases, and the nodes that interventions name. */
export interface ChosenNodes {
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
  if (interventions.filter(isIsolator).length > MOST_ISOLATORS) {
    fail(
      { path: ['interventions'], onKey: true },
      'there are too many that isolate or trace',
      `The limit is ${MOST_ISOLATORS}.`,
    );
  }
}

/** The order at one instant: people progress, parameters change, the day is recorded, and interventions act. */
export function simulateOnNetwork(
  experiment: Experiment,
  schedule: NetworkSchedule,
  contacts: Contacts,
  { seeds, named }: ChosenNodes,
  given: Omit<Replicate, 'registers'>,
  log?: InfectionLog,
): Outcome {
  const replicate = { ...given, registers: schedule.registers };
  const { registers, stream } = replicate;
  schedule.reset(stream);
  const { layout } = experiment.model;
  const people = new People(experiment.model, contacts, seeds, replicate, log);
  const containment = new Containment(people, replicate);
  const observer = new Observer(experiment, replicate);
  observer.prepare = (formula) => people.prepareFor(formula);
  const campaigns = new Map<Move, Campaign>();
  /** Goes to `until`, or with fixed steps to the first end of one from there on. It stops early when a trigger fires. */
  let advance: (from: number, until: number) => number;
  const { step } = layout.context;
  if (step === undefined) {
    const exact = new ExactNetwork(experiment, people, containment, contacts, observer, replicate);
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
      containment.readProbabilities();
      for (const node of named.get(isolate) ?? []) {
        const isCovered =
          isolate.who.includes(people.state[node]) && isolate.strata?.[people.groupOf(node)] !== false;
        if (isCovered) containment.isolate(node, people.isolation.isolators.indexOf(isolate));
      }
      containment.trace();
    },
  };
  for (let time = 0; ;) {
    registers[TIME] = time;
    schedule.update();
    observer.observe();
    observer.record(time);
    if (time >= experiment.days) return observer.finish();
    if (experiment.model.interventions.length > 0) {
      observer.arm(schedule.act(actions));
      observer.observe();
    }
    time = advance(time, Math.min(experiment.days, schedule.nextChange()));
  }
}
