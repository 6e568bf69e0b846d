import { constant, operate, register, sumOf, type Term } from '../scenario/expression/term.ts';
import { identifier } from '../scenario/schema/parts.ts';
import { infectionsOf, infectsOnce, type Model } from './model.ts';
import type { Reducers } from './reducers.ts';

type Parts = [name: string, text: string, value: Term];

/** The sum of some compartments, as text and as a term. */
function peopleIn({ layout, compartments }: Model, members: readonly number[]): { text: string; term: Term } {
  return {
    text: members.map((compartment) => compartments[compartment]).join(' + '),
    term: sumOf(members.map((compartment) => register(layout.counts + compartment))),
  };
}

/** The running total of all infections, as text and as a term. */
export function infectionsIn(model: Model): { text: string; term: Term } {
  const infections = infectionsOf(model);
  return {
    text: [...new Set(infections.map(({ name }) => name))]
      .map((name) => `total(${identifier.safeParse(name).success ? name : `"${name}"`})`)
      .join(' + '),
    term: sumOf(infections.map(({ index }) => register(model.layout.totals + index))),
  };
}

/** Infections, deaths and the peak. Every run measures them, to tell outbreaks apart and compare variants. */
export function burdenOf(model: Model, reducers: Reducers): [infections: Parts, deaths: Parts, peak: Parts] {
  const infections = infectionsIn(model);
  const dead = peopleIn(
    model,
    [...model.dead.keys()].filter((compartment) => model.dead[compartment]),
  );
  const active = peopleIn(model, model.infected);
  return [
    ['infections', infections.text, infections.term],
    ['deaths', `final(${dead.text})`, reducers.final(dead.term)],
    ['peak_infected', `peak(${active.text})`, reducers.peak(active.term).value],
  ];
}

/** Metrics for a scenario that names none, chosen from the shape of the model. */
export function defaultMetrics(model: Model, reducers: Reducers): Parts[] {
  const { layout, infected } = model;
  const contagions = new Set(infectionsOf(model).map(({ name }) => name));
  if (contagions.size === 0) {
    return layout.states.map((name, c) => [
      `final_${name}`,
      `final(${name})`,
      reducers.final(register(layout.counts + c)),
    ]);
  }
  const [infections, deaths, peak] = burdenOf(model, reducers);
  const active = peopleIn(model, infected);
  const metrics: Parts[] = [
    peak,
    ['peak_day', `peak_day(${active.text})`, reducers.peak(active.term).day],
    infections,
  ];
  if (infectsOnce(model)) {
    const [, text, term] = infections;
    const share = operate('/', term, reducers.at(register(layout.living), 0));
    metrics.push(['attack_rate', contagions.size > 1 ? `(${text}) / N` : `${text} / N`, share]);
  }
  if (model.dead.includes(true)) metrics.push(deaths);
  const remaining = reducers.final(active.term);
  metrics.push(
    ['final_infected', `final(${active.text})`, remaining],
    ['ended', `final(${active.text}) < 1`, operate('<', remaining, constant(1))],
  );
  return metrics;
}
