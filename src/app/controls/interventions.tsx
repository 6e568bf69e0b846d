import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { type Edit, flowOf } from '../editing/edit.ts';
import { mapAt } from '../editing/outline.ts';
import { INTERVENTIONS } from '../editing/templates.ts';
import { Removable } from '../parts/fields.tsx';
import { change } from '../state/work.ts';
import { Outline, Overridden } from './overrides.tsx';
import { Settings } from './setting.tsx';

export function Interventions(): JSX.Element {
  const outline = useContext(Outline);
  const names = Object.keys(mapAt(outline, 'interventions'));
  const isNetwork = mapAt(outline, 'population').type === 'network';
  const add = ({ name: stem, of }: (typeof INTERVENTIONS)[string]): void => {
    let name = stem;
    for (let number = 2; names.includes(name); number++) name = `${stem}_${number}`;
    change([['interventions', name], flowOf(of(outline))]);
  };
  // A variant that sets part of an intervention would bring half of it back.
  const remove = (name: string): void =>
    change(
      [['interventions', name], undefined],
      ...Object.keys(mapAt(outline, 'variants')).flatMap((variant) =>
        Object.keys(mapAt(outline, 'variants', variant))
          .filter((key) => key.startsWith(`interventions.${name}.`))
          .map((key): Edit => [['variants', variant, key], undefined]),
      ),
    );
  return (
    <>
      <Overridden path={['interventions']} />
      {names.map((name) => {
        const path = ['interventions', name];
        const { type, end, until } = mapAt(outline, ...path);
        return (
          <div key={name} class="card" role="group" aria-label={name}>
            <Removable name={name} onRemove={() => remove(name)} />
            <small>{Object.entries(INTERVENTIONS).find(([each]) => each === type)?.[1].label}</small>
            <Overridden path={path} />
            <Settings
              path={path}
              except={['type']}
              optional={{ start: 0, ...(end === undefined && until === undefined && { duration: 'no end' }) }}
            />
          </div>
        );
      })}
      <div class="buttons">
        {Object.values(INTERVENTIONS)
          .filter(({ needsNetwork }) => isNetwork || !needsNetwork)
          .map((template) => (
            <button
              key={template.name}
              title={template.label}
              aria-label={`Add ${template.name}`}
              onClick={() => add(template)}
            >
              + {template.name}
            </button>
          ))}
      </div>
    </>
  );
}
