import type { JSX } from 'preact';
import { Controls } from '../controls/controls.tsx';
import { Icon } from '../parts/icon.tsx';
import { onDemand } from '../parts/on-demand.tsx';
import { Side } from '../parts/side.tsx';
import { Tabs } from '../parts/tabs.tsx';
import { usePart } from '../state/store.ts';
import { session, undo } from '../state/work.ts';
import { Results } from './results.tsx';

const Editor = onDemand(async () => (await import('../controls/editor.tsx')).Editor);

function Undo(): JSX.Element {
  return (
    <button class="quiet" disabled={usePart(session, 'undo').length === 0} onClick={undo}>
      <Icon name="undo" /> Undo
    </button>
  );
}

export function Simulate(): JSX.Element {
  const [isEditing, openings] = [usePart(session, 'isEditing'), usePart(session, 'openings')];
  const current = isEditing ? 'YAML' : 'Controls';
  const head = (
    <>
      <Tabs
        label="Edit with"
        panel="scenario"
        names={['Controls', 'YAML']}
        current={current}
        onChange={(name) => session.set({ isEditing: name === 'YAML' })}
      />
      <Undo />
    </>
  );
  return (
    <div class={isEditing ? 'workspace editing' : 'workspace'}>
      <Side label="Scenario" head={head}>
        <div key={openings} class="side-body" id="scenario" role="tabpanel" aria-label={current}>
          {isEditing ? <Editor /> : <Controls />}
        </div>
      </Side>
      <Results key={openings} />
    </div>
  );
}
