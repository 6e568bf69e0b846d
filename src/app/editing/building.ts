/** Changes to a scenario's model. Each takes an outline whose model is spelled out, and gives the changed outline. */
import { refuse } from '../../base/problem.ts';
import { isMap, replaced, type Tree } from '../../scenario/tree.ts';
import { type Edit, flowOf, scalarOf } from './edit.ts';
import { mapAt, modelOf, namesIn, unusedName } from './outline.ts';

export type Building = (outline: Tree) => Tree;

const TRANSITIONS = ['model', 'transitions'];
const RESERVED = ['N', 't', 'pi', 'at_risk', 'new_infections'];

/** The edits that turn one part of a scenario into another, leaving alone what is the same. */
function differences(before: unknown, after: unknown, path: string[]): Edit[] {
  if (JSON.stringify(before) === JSON.stringify(after)) return [];
  const isEmptied = path.length === 1 && isMap(after) && Object.keys(after).length === 0;
  if (after === undefined || isEmptied) return [[path, undefined]];
  if (!isMap(after) || !(isMap(before) || path.length === 1)) return [[path, flowOf(after)]];
  const old = mapAt(before);
  const keys = new Set([...Object.keys(after), ...Object.keys(old)]);
  return [...keys].flatMap((key) => differences(old[key], after[key], [...path, key]));
}

/** A preset is written out, with a line for each transition. */
export function editsFor(outline: Tree, build: Building): Edit[] {
  const built = build({ ...outline, model: modelOf(outline) });
  if (isMap(outline.model)) return differences(outline, built, []);
  const linesOf = (map: Tree, indent: string): string =>
    Object.entries(map)
      .map(([key, value]) => `\n${indent}${scalarOf(key)}: ${flowOf(value)}`)
      .join('');
  const { transitions, ...rest } = mapAt(built, 'model');
  const block = `${linesOf(rest, '  ')}\n  transitions:${linesOf(mapAt(transitions), '    ') || ' {}'}`;
  return [[['model'], block], ...differences(outline, { ...built, model: outline.model }, [])];
}

export function transitionsIn(outline: Tree): [name: string, transition: Tree][] {
  return Object.entries(mapAt(modelOf(outline), 'transitions')).map(([name, each]) => [name, mapAt(each)]);
}

/** The compartments that a `from`, a `to` or a `by` names. */
export function compartmentsOf(value: unknown): string[] {
  return isMap(value) ? Object.keys(value) : [value ?? []].flat().map(String);
}

function takenNames(outline: Tree): string[] {
  const { parameters, compartments, transitions } = namesIn(outline);
  const others = ['interventions', 'metrics'].flatMap((section) => Object.keys(mapAt(outline, section)));
  return [...RESERVED, ...parameters, ...compartments, ...transitions, ...others];
}

/** Gives the outline with a new parameter, and the name that it got. */
function withParameter(outline: Tree, stem: string, value: number): [Tree, string] {
  const name = unusedName(stem, takenNames(outline));
  return [replaced(outline, ['parameters', name], value), name];
}

function withTransition(outline: Tree, stem: string, transition: Tree): Tree {
  return replaced(outline, [...TRANSITIONS, unusedName(stem, takenNames(outline))], transition);
}

function mapTransitions(outline: Tree, change: (transition: Tree) => Tree | undefined): Tree {
  const changed = transitionsIn(outline).map(([name, each]) => [name, change(each)] as const);
  return replaced(outline, TRANSITIONS, Object.fromEntries(changed.filter(([, each]) => each)));
}

export function withCompartment(outline: Tree, name: string, at = Infinity): Tree {
  if (!/^\p{L}[\p{L}\p{N}_]*$/u.test(name))
    refuse(`"${name}" cannot name a compartment`, 'Start with a letter, and use only letters, digits and _.');
  if (takenNames(outline).includes(name)) refuse(`the name "${name}" is taken`, 'Choose another.');
  return replaced(outline, ['model', 'compartments'], namesIn(outline).compartments.toSpliced(at, 0, name));
}

/** A flow with a rate of its own. With `by`, it is an infection by contact with that compartment. */
export function withFlow(outline: Tree, from: string, to: string, by?: string): Tree {
  if (from === to) refuse('a transition needs two different compartments', 'Choose another for one end.');
  if (compartmentsOf(mapAt(outline, 'model').dead).includes(from))
    refuse(`nobody leaves ${from}, which holds the dead`, 'Start from another compartment.');
  const stem = `${from}_to_${to}`;
  const [added, rate] = withParameter(outline, `rate_${stem}`, 0.1);
  return withTransition(added, stem, { from, to, ...(by && { by }), rate });
}

export function withoutFlow(outline: Tree, name: string): Tree {
  return replaced(outline, [...TRANSITIONS, name], null);
}

function product(a: string, b: string): string {
  const factor = (text: string): string =>
    /[-+]/.test(text.replace(/\([^()]*\)/g, '')) ? `(${text})` : text;
  return a === '1' ? b : b === '1' ? a : `${factor(a)} * ${factor(b)}`;
}

function sharesOf(to: unknown): [compartment: string, share: string][] {
  return isMap(to) ? Object.entries(to).map(([name, share]) => [name, String(share)]) : [[String(to), '1']];
}

function destination(shares: [string, string][]): unknown {
  return shares.length === 1 ? shares[0][0] : Object.fromEntries(shares);
}

/** Sends a share of those who would go to any of `among` to another compartment. */
function diverted(to: unknown, among: readonly string[], other: string, share: string): unknown {
  const shares = sharesOf(to);
  const taken = shares.filter(([name]) => among.includes(name)).map(([, own]) => own);
  if (taken.length === 0) return to;
  return destination([
    ...shares.map(([name, own]): [string, string] => [
      name,
      among.includes(name) ? product(own, `1 - ${share}`) : own,
    ]),
    [other, product(taken.length === shares.length ? '1' : taken.join(' + '), share)],
  ]);
}

/** The shares without one of them, scaled up to add to 1 again. */
function undiverted(to: unknown, gone: string): unknown {
  const shares = sharesOf(to);
  const lost = shares.find(([name]) => name === gone)?.[1];
  if (lost === undefined) return to;
  const others = shares.filter(([name]) => name !== gone);
  const rest = `1 - ${lost.split(' * ').find((factor) => !factor.includes('1 - '))}`;
  const stripped = others.map(([name, own]): [string, string] => {
    const factors = own.split(' * ').filter((factor) => factor !== rest && factor !== `(${rest})`);
    return [name, factors.join(' * ') || '1'];
  });
  const isUndone = JSON.stringify(stripped) !== JSON.stringify(others);
  return destination(isUndone ? stripped : others.map(([name, own]) => [name, `(${own}) / (1 - (${lost}))`]));
}

/** Flows that ended only there go on to where it led, if it had one way out, and otherwise go with it. */
export function withoutCompartment(outline: Tree, gone: string): Tree {
  const { compartments } = namesIn(outline);
  if (compartments.length === 1)
    refuse('a model needs a compartment', 'Add another before removing this one.');
  const exits = transitionsIn(outline).filter(([, { from }]) => from === gone);
  const onward = exits.length === 1 && !exits[0][1].by ? exits[0][1].to : undefined;
  const others = (value: unknown): unknown => {
    if (isMap(value)) return Object.keys(value).join() === gone ? undefined : replaced(value, [gone], null);
    const kept = compartmentsOf(value).filter((name) => name !== gone);
    return kept.length > 1 ? kept : kept[0];
  };
  const rewired = mapTransitions(outline, (each) => {
    const isOnlyEnd = compartmentsOf(each.to).join() === gone;
    const to = isOnlyEnd ? onward : each.to && undiverted(each.to, gone);
    const [from, by] = [others(each.from), others(each.by)];
    if ((each.from && !from) || (each.by && !by) || (isOnlyEnd && (!to || to === from))) return undefined;
    const ends = Object.entries({ from, to, by }).filter(([, value]) => value !== undefined);
    return { ...each, ...Object.fromEntries(ends) };
  });
  const dead = compartmentsOf(mapAt(outline, 'model').dead).filter((name) => name !== gone);
  const moves = Object.entries(mapAt(outline, 'interventions')).filter(([, each]) =>
    ['from', 'to', 'who'].some((key) => mapAt(each)[key] === gone),
  );
  const changes: [string[], unknown][] = [
    [['model', 'compartments'], compartments.filter((name) => name !== gone)],
    [['model', 'dead'], dead.length > 0 ? dead : null],
    [['labels', gone], null],
    ...moves.map(([name]): [string[], null] => [['interventions', name], null]),
  ];
  const { [gone]: seeds, ...initial } = mapAt(outline, 'initial');
  // First cases move on with the flow, or nothing would start the outbreak.
  if (seeds !== undefined)
    changes.push([['initial'], typeof onward === 'string' ? { [onward]: seeds, ...initial } : initial]);
  return changes.reduce((tree, [path, value]) => replaced(tree, path, value), rewired);
}

/** The parts that the compartments play, as far as the model's shape shows. */
function rolesIn(outline: Tree): Record<'entered' | 'incubating' | 'recovered' | 'dead' | 'ill', string[]> {
  const { infectious } = namesIn(outline);
  const all = transitionsIn(outline).map(([, each]) => each);
  const ends = (some: Tree[]): string[] => [...new Set(some.flatMap(({ to }) => compartmentsOf(to)))];
  const after = (names: string[]): string[] =>
    ends(all.filter(({ from, by }) => !by && compartmentsOf(from).some((name) => names.includes(name))));
  const dead = compartmentsOf(modelOf(outline).dead);
  const entered = ends(all.filter(({ by }) => by));
  const ill = [...new Set([...entered, ...infectious, 'H'])];
  return {
    entered,
    incubating: entered.filter(
      (name) => !infectious.includes(name) || after([name]).every((next) => infectious.includes(next)),
    ),
    recovered: after(ill).filter((name) => !ill.includes(name) && !dead.includes(name)),
    dead,
    ill,
  };
}

/** Changes where the ill go when they leave for one of the compartments of the recovered. */
function atRecovery(outline: Tree, change: (to: unknown, recovered: string[]) => unknown): Tree {
  const { ill, recovered } = rolesIn(outline);
  return mapTransitions(outline, (each) =>
    !each.by &&
    compartmentsOf(each.from).every((name) => ill.includes(name)) &&
    compartmentsOf(each.to).some((name) => recovered.includes(name))
      ? { ...each, to: change(each.to, recovered) }
      : each,
  );
}

function waningIn(outline: Tree): string[] {
  const [[first], { recovered }] = [namesIn(outline).compartments, rolesIn(outline)];
  return transitionsIn(outline)
    .filter(
      ([, { from, to }]) => to === first && compartmentsOf(from).some((name) => recovered.includes(name)),
    )
    .map(([name]) => name);
}

export interface Feature {
  readonly label: string;
  readonly about: string;
  readonly isOn: (outline: Tree) => boolean;
  /** Whether the model has what this builds on. */
  readonly fits: (outline: Tree) => boolean;
  readonly add: Building;
  readonly remove: Building;
}

const has = (outline: Tree, name: string): boolean => namesIn(outline).compartments.includes(name);
const recovers = (outline: Tree): boolean => rolesIn(outline).recovered.length > 0;

export const FEATURES = {
  incubation: {
    label: 'Incubation',
    about: 'The infected take some days to become infectious',
    isOn: (outline) => rolesIn(outline).incubating.length > 0,
    fits: (outline) => rolesIn(outline).entered.length === 1,
    add: (outline) => {
      const [to] = rolesIn(outline).entered;
      const name = unusedName('E', takenNames(outline));
      const at = namesIn(outline).compartments.indexOf(to);
      const [added, days] = withParameter(withCompartment(outline, name, at), 'incubation_days', 4);
      const delayed = mapTransitions(added, (each) => (each.by ? { ...each, to: name } : each));
      return withTransition(delayed, 'onset', { from: name, to, rate: `1 / ${days}` });
    },
    remove: (outline) => rolesIn(outline).incubating.reduce(withoutCompartment, outline),
  },
  hospital: {
    label: 'Hospital',
    about: 'A share of cases need a bed, and infect nobody there',
    isOn: (outline) => has(outline, 'H'),
    fits: recovers,
    add: (outline) => {
      const [withShare, share] = withParameter(withCompartment(outline, 'H'), 'p_hospital', 0.05);
      const [added, days] = withParameter(withShare, 'hospital_days', 8);
      const outcomes: unknown[] = [];
      const admitted = atRecovery(
        added,
        (to) => (outcomes.push(to), diverted(to, compartmentsOf(to), 'H', share)),
      );
      return withTransition(admitted, 'discharge', { from: 'H', to: outcomes[0], rate: `1 / ${days}` });
    },
    remove: (outline) => withoutCompartment(outline, 'H'),
  },
  death: {
    label: 'Death',
    about: 'A share of cases die where the others recover',
    isOn: (outline) => rolesIn(outline).dead.length > 0,
    fits: recovers,
    add: (outline) => {
      const name = unusedName('D', takenNames(outline));
      const [added, share] = withParameter(withCompartment(outline, name), 'p_death', 0.01);
      const fatal = atRecovery(added, (to, recovered) => diverted(to, recovered, name, share));
      return replaced(fatal, ['model', 'dead'], [name]);
    },
    remove: (outline) => rolesIn(outline).dead.reduce(withoutCompartment, outline),
  },
  waning: {
    label: 'Waning',
    about: 'The recovered become susceptible again',
    isOn: (outline) => waningIn(outline).length > 0,
    fits: (outline) => rolesIn(outline).recovered.some((name) => name !== namesIn(outline).compartments[0]),
    add: (outline) => {
      const [to] = namesIn(outline).compartments;
      const from = rolesIn(outline).recovered.filter((name) => name !== to);
      const [added, days] = withParameter(outline, 'immunity_days', 180);
      return withTransition(added, 'waning', {
        from: from.length > 1 ? from : from[0],
        to,
        rate: `1 / ${days}`,
      });
    },
    remove: (outline) => waningIn(outline).reduce(withoutFlow, outline),
  },
  vaccination: {
    label: 'Vaccination',
    about: 'Each day, some of the susceptible become immune',
    isOn: (outline) => has(outline, 'V'),
    fits: () => true,
    add: (outline) => withCompartment(outline, 'V'),
    remove: (outline) => withoutCompartment(outline, 'V'),
  },
} satisfies Record<string, Feature>;

/** Also drops the parameters that the change leaves unused, and what variants and sweeps set them to. */
export function tidily(build: Building): Building {
  const isUsed = (outline: Tree, name: string): boolean => {
    const valuesIn = (value: unknown): unknown[] =>
      typeof value === 'object' && value !== null ? Object.values(value).flatMap(valuesIn) : [value];
    return valuesIn({ ...outline, title: 0, labels: 0 }).some(
      (value) => typeof value === 'string' && value.split(/[^\p{L}\p{N}_]+/u).includes(name),
    );
  };
  const tidy = (before: Tree, after: Tree): Tree => {
    const idle = namesIn(after).parameters.find((name) => isUsed(before, name) && !isUsed(after, name));
    if (idle === undefined) return after;
    const variants = Object.keys(mapAt(after, 'variants')).map((name) => ['variants', name]);
    const holders = [['parameters'], ['labels'], ['sweep'], ...variants].filter((path) =>
      Object.hasOwn(mapAt(after, ...path), idle),
    );
    return tidy(
      before,
      holders.reduce((tree, path) => replaced(tree, [...path, idle], null), after),
    );
  };
  return (outline) => tidy(outline, build(outline));
}

export const CONTACT_SCALE = 'contact_scale';
const OWN_CONTACTS = /^population(\.(graph|spread|contacts))?$/;

/** Multiplies the rate of every contagion by a parameter. A variant with contacts of its own keeps its rate. */
export function withContactScale(outline: Tree, factor: number): Tree {
  const old = mapAt(outline, 'parameters')[CONTACT_SCALE];
  const scaled = mapTransitions(outline, (each) => {
    const key = ['rate', 'daily_probability'].find((name) => each[name] !== undefined);
    return each.by && key && old === undefined
      ? { ...each, [key]: product(CONTACT_SCALE, String(each[key])) }
      : each;
  });
  const spared = Object.entries(mapAt(outline, 'variants'))
    .filter(([, changes]) => Object.keys(mapAt(changes)).some((key) => OWN_CONTACTS.test(key)))
    .filter(([, changes]) => !(CONTACT_SCALE in mapAt(changes)))
    .reduce((tree, [name]) => replaced(tree, ['variants', name, CONTACT_SCALE], old ?? 1), scaled);
  return replaced(spared, ['parameters', CONTACT_SCALE], Number((Number(old ?? 1) * factor).toPrecision(5)));
}
