/** The panel that changes the model's shape: its common features, its compartments and its transitions. */
import type { JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { listOf } from '../../base/format.ts';
import type { Tree } from '../../scenario/tree.ts';
import { Interventions } from '../controls/interventions.tsx';
import { Outline } from '../controls/overrides.tsx';
import { Parameters } from '../controls/parameters.tsx';
import {
  compartmentsOf,
  FEATURES,
  transitionsIn,
  withCompartment,
  withFlow,
  withoutCompartment,
  withoutFlow,
} from '../editing/building.ts';
import { flowOf } from '../editing/edit.ts';
import { meaningOf, spelledOut } from '../editing/glossary.ts';
import { namesIn } from '../editing/outline.ts';
import { Choice, Field, Removable } from '../parts/fields.tsx';
import { Group } from '../parts/side.tsx';
import { revisions } from '../state/revise.ts';
import { usePart } from '../state/store.ts';
import { add, remove, switchOn } from './build.ts';

export function Builder(): JSX.Element {
  const outline = useContext(Outline);
  const isBusy = usePart(revisions, 'count') > 0;
  const features = (Object.keys(FEATURES) as (keyof typeof FEATURES)[]).map((name) => {
    const { label, about, isOn, fits, remove: build } = FEATURES[name];
    return (
      <button
        key={name}
        aria-pressed={isOn(outline)}
        disabled={isBusy || !(isOn(outline) || fits(outline))}
        onClick={() => (isOn(outline) ? remove(build) : switchOn(name))}
      >
        <strong>{label}</strong> <small>{about}</small>
      </button>
    );
  });
  return (
    <>
      <Group title="Switch on">
        <div class="options features">{features}</div>
      </Group>
      <Group title="Parameters">
        <Parameters />
      </Group>
      <Group title="Interventions">
        <Interventions />
      </Group>
      <Group title="Compartments">
        <Compartments outline={outline} />
      </Group>
      <Group title="Transitions">
        <Transitions outline={outline} />
      </Group>
    </>
  );
}

function Compartments({ outline }: { outline: Tree }): JSX.Element {
  const [typed, setTyped] = useState('');
  const submit = (): void => {
    if (typed.trim() !== '' && add((each) => withCompartment(each, typed.trim()))) setTyped('');
  };
  return (
    <>
      {namesIn(outline).compartments.map((name) => (
        <Removable key={name} name={name} onRemove={() => remove((each) => withoutCompartment(each, name))}>
          {meaningOf(outline, name)}
        </Removable>
      ))}
      <Field
        label="New compartment"
        input={(id) => (
          <input
            id={id}
            type="text"
            placeholder="Such as Q"
            autocomplete="off"
            data-draft={typed !== '' || undefined}
            value={typed}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
            onKeyDown={({ key }) => key === 'Enter' && submit()}
          />
        )}
      />
      <div class="buttons">
        <button disabled={typed.trim() === ''} onClick={submit}>
          Add the compartment
        </button>
      </div>
    </>
  );
}

function inWords({ from, to, by, ...rest }: Tree): string {
  const [sources, targets, causes] = [from, to, by].map((value) => listOf(compartmentsOf(value), 'or'));
  const speed = Object.entries(rest).map(([key, value]) => `${key.replaceAll('_', ' ')} = ${flowOf(value)}`);
  return [
    `${sources || 'outside'} → ${targets || 'outside'}`,
    causes && `by contact with ${causes}`,
    ...speed,
  ]
    .filter(Boolean)
    .join(', ');
}

function Transitions({ outline }: { outline: Tree }): JSX.Element {
  const { compartments } = namesIn(outline);
  const [chosen, setChosen] = useState({ from: '', to: '', by: '' });
  const [from = compartments[0], to = compartments.at(-1) ?? '', by] = [
    chosen.from,
    chosen.to,
    chosen.by,
  ].map((name) => compartments.find((each) => each === name));
  const choices = compartments.map((name) => [name, spelledOut(outline, name)] as const);
  return (
    <>
      {transitionsIn(outline).map(([name, transition]) => (
        <Removable key={name} name={name} onRemove={() => remove((each) => withoutFlow(each, name))}>
          {inWords(transition)}
        </Removable>
      ))}
      <div class="card" role="group" aria-label="New transition">
        <Choice
          label="From"
          value={from}
          choices={choices}
          onChange={(name) => setChosen({ ...chosen, from: name })}
        />
        <Choice
          label="To"
          value={to}
          choices={choices}
          onChange={(name) => setChosen({ ...chosen, to: name })}
        />
        <Choice
          label="Happens"
          value={by ?? ''}
          choices={[
            ['', 'At a rate per day'],
            ...compartments.map((name) => [name, `By contact with ${name}`] as const),
          ]}
          onChange={(name) => setChosen({ ...chosen, by: name })}
        />
        <div class="buttons">
          <button onClick={() => add((each) => withFlow(each, from, to, by))}>Add the transition</button>
        </div>
      </div>
    </>
  );
}
