import { cached } from '../../base/cached.ts';
import type { Scratch } from '../../base/scratch.ts';
import type { Random } from '../../math/random.ts';
import type { Experiment } from '../../model/experiment.ts';
import type { Intervention, Move } from '../../model/interventions.ts';
import { Partnerships } from '../../population/graph/partnerships.ts';
import type { NodeSeed } from '../../population/network-seeding.ts';
import type { Formula } from '../../scenario/expression/formula.ts';
import { TIME } from '../../scenario/parameters.ts';
import type { Replicate, Streams } from '../replicate.ts';
import { AtRisk } from './at-risk.ts';
import { BinomialNetwork } from './binomial.ts';
import { Campaign } from './campaign.ts';
import { ChangingContacts } from './changing-contacts.ts';
import { channelsOf } from './channels.ts';
import { ExactNetwork } from './exact.ts';
import { Individuals } from './individuals.ts';
import { Observer } from './observer.ts';
import { type Contacts, People } from './people.ts';
import { Responses } from './responses/responses.ts';
import { SavedState } from './saved-state.ts';
import type { NetworkActions, NetworkSchedule } from './schedule.ts';
import { takeSteps } from './steps.ts';
import { StratumCounts } from './stratum-counts.ts';
import { strengthsOf } from './strengths.ts';

/** How a replicate starts. */
export interface Start {
  /** Each person's stratum before the first cases are chosen, unless there is only one. */
  readonly strata: Int32Array | undefined;
  /** Whether other replicates may take its state. All must then list people by the same strengths. */
  readonly isExchangeable: boolean;
  readonly seeds: readonly NodeSeed[];
  /** The nodes that interventions name. */
  readonly named: ReadonlyMap<Intervention, readonly number[]>;
}

/** One replicate on a network, which starts on day 0 before that is recorded. */
export class NetworkReplicate implements Replicate {
  readonly registers: Float64Array;
  readonly scratch: Scratch;
  readonly stream: Streams;
  readonly saved = new SavedState();
  readonly savedRandom = new SavedState();
  readonly people: People;
  readonly responses: Responses;
  readonly observer: Observer;
  /** Brings up to date the registers that a formula reads, where they are not kept so. */
  readonly prepareFor: (formula: Formula) => void;
  private readonly experiment: Experiment;
  private readonly schedule: NetworkSchedule;
  private readonly contacts: Contacts;
  private readonly changing: ChangingContacts | undefined;
  private readonly actions: NetworkActions;
  private readonly stepper: BinomialNetwork | undefined;

  constructor(
    experiment: Experiment,
    schedule: NetworkSchedule,
    contacts: Contacts,
    { strata, isExchangeable, seeds, named }: Start,
    streams: Streams,
    scratch: Scratch,
  ) {
    const { model } = experiment;
    const generators = new Map<string, Random>();
    this.experiment = experiment;
    this.schedule = schedule;
    this.registers = schedule.registers;
    this.scratch = scratch;
    this.stream = (purpose) => cached(generators, purpose, () => this.savedRandom.keep(streams(purpose)));
    this.stream('dynamics');
    if (contacts.replay) this.stream('contacts');
    schedule.reset(streams);
    this.saved.keep(schedule.memory);
    const partnerships =
      contacts.graph.partnerships && new Partnerships(contacts.graph, this.stream('partnerships'), scratch);
    const graph = partnerships?.graph ?? contacts.graph;
    const individuals = new Individuals(model.layout.parameters, graph.size, strata, this);
    if (model.layout.parameters.personal.length > 0 && !partnerships && !contacts.replay && !isExchangeable)
      individuals.shareOutEdges(
        channelsOf(model).filter(({ by }) => by >= 0),
        graph.size,
        this,
      );
    this.contacts =
      partnerships || individuals.shares
        ? { ...contacts, graph, strengths: strengthsOf(graph, scratch, 'own', individuals.shares) }
        : contacts;
    this.people = new People(model, this.contacts, individuals, seeds, this);
    this.changing = partnerships && new ChangingContacts(partnerships, this.people, this);
    let atRisk = model.layout.isWatched(model.layout.atRisk) ? new AtRisk(this.people, this) : undefined;
    const stratumCounts = new StratumCounts(this.people, this.registers);
    this.prepareFor = (formula) => {
      if (formula.reads.has(model.layout.atRisk)) (atRisk ??= new AtRisk(this.people, this)).update();
      stratumCounts.prepareFor(formula);
    };
    this.responses = new Responses(this.people, this.contacts, this.changing, this);
    this.observer = new Observer(experiment, this);
    this.observer.prepare = this.prepareFor;
    this.actions = this.actionsOn(named);
    if (model.layout.context.step !== undefined)
      this.stepper = new BinomialNetwork(this.people, this.responses, this.contacts, this.changing, this);
  }

  /**
   * Runs up to a whole day and records it. The order at one instant: people progress, parameters change, the day is
   * recorded, queues are served, and interventions act.
   */
  runTo(day: number): void {
    const { experiment, registers, schedule, observer, people, responses, stepper } = this;
    const { layout, interventions } = experiment.model;
    // All that the exact engine holds is without memory, so none of it needs saving.
    const exact = stepper
      ? undefined
      : new ExactNetwork(experiment, people, responses, this.contacts, this.changing, observer, this);
    for (let time = registers[TIME]; ;) {
      people.now = registers[TIME] = time;
      schedule.update();
      observer.observe();
      observer.record(time);
      if (time >= day) return exact?.close();
      let until = day;
      if (interventions.length > 0) {
        people.beginStep();
        responses.renewCapacities(time);
        observer.arm(schedule.act(this.actions));
        until = Math.min(day, responses.renewCapacities(time));
        observer.observe();
      }
      until = Math.min(until, schedule.nextChange());
      time = exact
        ? exact.advance(time, until)
        : takeSteps(
            stepper as BinomialNetwork,
            layout.context.step as number,
            time,
            until,
            observer,
            registers,
          );
    }
  }

  private actionsOn(named: Start['named']): NetworkActions {
    const { people, registers, responses } = this;
    const { layout, interventions } = people.model;
    const campaigns = new Map<Move, Campaign>();
    for (const move of interventions)
      if (move.type === 'move') campaigns.set(move, new Campaign(move, people, this));
    return {
      move: (move) => {
        people.beginStep();
        return campaigns.get(move)?.run(named.get(move)) ?? 0;
      },
      livingIn: (groups) => {
        let living = groups ? 0 : registers[layout.living];
        for (let node = 0; groups && node < people.graph.size; node++)
          living += Number(groups[people.stratumOf(node)] && people.isAlive(node));
        return living;
      },
      isolateNamed: (isolate) => {
        const responder = responses.of(isolate);
        responses.renewCapacities(people.now);
        people.beginStep();
        for (const node of named.get(isolate) ?? []) if (responder.covers(node)) responder.select(node, true);
        responses.settle();
      },
    };
  }
}
