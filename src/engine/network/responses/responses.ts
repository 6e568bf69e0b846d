import { isResponse, type Response } from '../../../model/responses.ts';
import type { Replicate } from '../../replicate.ts';
import type { ChangingContacts } from '../changing-contacts.ts';
import type { Contacts, People } from '../people.ts';
import { actionOf } from './actions.ts';
import { ContactFinder } from './contact-finder.ts';
import { Responder } from './responder.ts';

/** All responses of a replicate, each subscribed to the transitions, tests and isolations that it follows. */
export class Responses {
  readonly responders: readonly Responder[];

  constructor(
    people: People,
    contacts: Contacts,
    changing: ChangingContacts | undefined,
    replicate: Replicate,
  ) {
    const { interventions, transitions } = people.model;
    this.responders = interventions.filter(isResponse).map((response) => {
      const finder =
        response.contacts &&
        new ContactFinder(response, response.contacts, people, contacts, changing, replicate);
      return new Responder(response, actionOf(response), finder, people, replicate);
    });
    for (const responder of this.responders) {
      const { following } = responder.response;
      for (const { response, hasFound } of this.responders)
        if (following.includes(response.name))
          hasFound.subscribe((node, isolators) => responder.trigger(node, isolators));
      const isFollowed = transitions.map(({ name }) => following.includes(name));
      if (!isFollowed.includes(true)) continue;
      people.onMove(
        (node, _, transition) => {
          if (transition >= 0 && isFollowed[transition])
            responder.trigger(node, people.isolation.isolatorsOf(node));
        },
        ({ index }) => isFollowed[index],
      );
    }
  }

  of(response: Response): Responder {
    return this.responders.find((responder) => responder.response === response) as Responder;
  }

  /** Lets each act on what has just happened, in the order written, and again until none has more to do. */
  settle(): void {
    const { responders } = this;
    for (let i = 0, idle = 0; idle < responders.length; i = i + 1 === responders.length ? 0 : i + 1)
      idle = responders[i].work() ? 1 : idle + 1;
  }

  /** Opens the day's places and serves the queues. Returns when that is next due. */
  renewCapacities(time: number): number {
    let next = Infinity;
    for (const { capacity } of this.responders) next = Math.min(next, capacity?.renew(time) ?? Infinity);
    this.settle();
    return next;
  }
}
