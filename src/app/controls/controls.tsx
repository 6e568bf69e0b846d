/** The panel of controls that edit the open scenario. */
import type { JSX } from 'preact';
import { useContext, useMemo } from 'preact/hooks';
import { type Edit, flowOf } from '../editing/edit.ts';
import { spelledOut } from '../editing/glossary.ts';
import { mapAt, MOST_CHARACTERS_OUTLINED, outlineOf } from '../editing/outline.ts';
import { Choice } from '../parts/fields.tsx';
import { Group } from '../parts/side.tsx';
import { run } from '../state/run.ts';
import { usePart } from '../state/store.ts';
import { change, work } from '../state/work.ts';
import { Interventions } from './interventions.tsx';
import { Outline, Overridden } from './overrides.tsx';
import { Parameters } from './parameters.tsx';
import { Population } from './population.tsx';
import { Setting } from './setting.tsx';
import { Variants } from './variants.tsx';

const ENGINES = [
  ['ode', 'Equations (ode)'],
  ['euler', 'Equations in steps (euler)'],
  ['exact', 'Chance, event by event (exact)'],
  ['binomial', 'Chance in steps (binomial)'],
] as const;

/** Gives controls the outline of the open scenario, or says why there are none. */
export function WithOutline({ children }: { children: JSX.Element }): JSX.Element {
  const text = usePart(work, 'text');
  const outline = useMemo(() => outlineOf(text), [text]);
  if (outline) return <Outline.Provider value={outline}>{children}</Outline.Provider>;
  return (
    <p class="placeholder">
      {text.length > MOST_CHARACTERS_OUTLINED
        ? 'This scenario is too long for controls. Change it in the YAML.'
        : 'The controls come back once the YAML is repaired.'}
    </p>
  );
}

export function Controls(): JSX.Element {
  const outline = useContext(Outline);
  return (
    <>
      <Group title="Parameters">
        <Parameters />
      </Group>
      <Group title="Interventions">
        <Interventions />
      </Group>
      <Group title="Population">
        <Population />
      </Group>
      <Group title="On day 0">
        {Object.keys(mapAt(outline, 'initial')).map((name) => (
          <Setting key={name} path={['initial', name]} label={`People in ${spelledOut(outline, name)}`} />
        ))}
      </Group>
      <Group title="Run">
        <Run />
      </Group>
      <Group title="Variants">
        <Variants />
      </Group>
    </>
  );
}

function Run(): JSX.Element {
  const outline = useContext(Outline);
  const isRandom = usePart(run, 'planned').some((each) => each.isRandom);
  const isNetwork = mapAt(outline, 'population').type === 'network';
  const { engine = isNetwork ? 'exact' : 'ode', replicates } = mapAt(outline, 'run');
  const hasSteps = (name: unknown): boolean => name === 'euler' || name === 'binomial';
  const choose = (name: string): void => {
    const idle = [...(hasSteps(name) ? [] : ['step']), ...(name === 'ode' ? [] : ['tolerance'])];
    change([['run', 'engine'], name], ...idle.map((key): Edit => [['run', key], undefined]));
  };
  return (
    <>
      <Choice
        label="Engine"
        value={flowOf(engine)}
        choices={ENGINES.slice(isNetwork ? 2 : 0)}
        onChange={choose}
      >
        <Overridden path={['run', 'engine']} />
      </Choice>
      <Setting path={['run', 'days']} />
      {hasSteps(engine) && <Setting path={['run', 'step']} fallback={1} />}
      {(isRandom || replicates !== undefined) && <Setting path={['run', 'replicates']} fallback={100} />}
      {isRandom && <Setting path={['run', 'seed']} fallback={1} />}
    </>
  );
}
