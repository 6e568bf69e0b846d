import { fail } from '../../base/problem.ts';
import type { Model } from '../../model/model.ts';
import { OUTSIDE } from '../../model/transition.ts';
import type { NodeSeed } from '../../population/network-seeding.ts';
import { drive } from '../driver.ts';
import type { Job, Outcome, Replicate } from '../job.ts';
import { Observer } from '../observer.ts';
import { ExactNetwork } from './exact.ts';
import { type Contacts, People } from './people.ts';

/** Refuses what no engine can do on a network. */
export function checkNetworkModel({ transitions }: Model): void {
  for (const { from, branches, path } of transitions) {
    if (from === OUTSIDE) fail({ path, onKey: true }, 'nobody can arrive in a network', 'Add "from".');
    if (branches[0].to === OUTSIDE) {
      fail(
        { path, onKey: true },
        'nobody can leave a network',
        'Add "to", with a compartment listed in model.dead.',
      );
    }
  }
}

export function simulateOnNetwork(
  job: Job,
  contacts: Contacts,
  seeds: readonly NodeSeed[],
  replicate: Replicate,
): Outcome {
  const people = new People(job, contacts, seeds, replicate);
  const observer = new Observer(job, replicate.registers);
  observer.prepare = (_, formula) => people.prepareFor(formula);
  return drive(
    job,
    replicate,
    observer,
    new ExactNetwork(job, people, contacts.strengths, observer, replicate),
  );
}
