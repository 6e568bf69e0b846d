import type { JSX } from 'preact';
import { Controls, WithOutline } from '../controls/controls.tsx';
import { onDemand } from '../parts/on-demand.tsx';
import { Side } from '../parts/side.tsx';
import { Tabs } from '../parts/tabs.tsx';
import { usePart } from '../state/store.ts';
import { show, work } from '../state/work.ts';
import { Results } from './results.tsx';

const Editor = onDemand(async () => (await import('../controls/editor.tsx')).Editor);
const Builder = onDemand(async () => (await import('../builder/builder.tsx')).Builder);

export function Simulate(): JSX.Element {
  const { editor } = usePart(work, 'view');
  const head = (
    <Tabs
      label="Edit with"
      panel="scenario"
      names={['Controls', 'Model', 'YAML']}
      current={editor}
      onChange={(name) => show({ editor: name })}
    />
  );
  return (
    <div class={editor === 'YAML' ? 'workspace editing' : 'workspace'}>
      <Side label="Scenario" head={head}>
        <div key={editor} class="side-body" id="scenario" role="tabpanel" aria-label={editor}>
          {editor === 'YAML' ? (
            <Editor />
          ) : (
            <WithOutline>{editor === 'Model' ? <Builder /> : <Controls />}</WithOutline>
          )}
        </div>
      </Side>
      <Results />
    </div>
  );
}
