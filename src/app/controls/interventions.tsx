import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { mapAt } from '../editing/outline.ts';
import { INTERVENTIONS } from '../editing/templates.ts';
import { removalEdits } from '../editing/variants.ts';
import { Removable } from '../parts/fields.tsx';
import { change } from '../state/work.ts';
import { addIntervention } from './add-intervention.ts';
import { Outline, Overridden } from './overrides.tsx';
import { Settings } from './setting.tsx';

export function Interventions(): JSX.Element {
  const outline = useContext(Outline);
  const names = Object.keys(mapAt(outline, 'interventions'));
  const isNetwork = mapAt(outline, 'population').type === 'network';
  return (
    <>
      <Overridden path={['interventions']} />
      {names.map((name) => {
        const path = ['interventions', name];
        const { type, end, until } = mapAt(outline, ...path);
        return (
          <div key={name} class="card" role="group" aria-label={name}>
            <Removable name={name} onRemove={() => change(...removalEdits(outline, name))} />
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
              onClick={() => addIntervention(template)}
            >
              + {template.name}
            </button>
          ))}
      </div>
    </>
  );
}
