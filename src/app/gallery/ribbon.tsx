import type { JSX } from 'preact';
import { Icon } from '../parts/icon.tsx';
import { openExample, originOf } from '../state/documents.ts';
import { OPENER, STUDIES } from '../state/examples.ts';
import { usePart } from '../state/store.ts';
import { session, work } from '../state/work.ts';
import { DocumentMenu } from './document-menu.tsx';

/** The open document, with the opening example and the five studies always within reach. */
export function Ribbon(): JSX.Element {
  const origin = usePart(work, 'origin');
  return (
    <div class="ribbon">
      <DocumentMenu />
      <nav aria-label="Examples">
        {[OPENER, ...STUDIES].map((example) => (
          <button
            key={example.name}
            title={example.about}
            aria-current={originOf(example) === origin}
            onClick={() => openExample(example)}
          >
            {example.name}
          </button>
        ))}
        <button class="more" onClick={() => session.set({ isInGallery: true })}>
          More <Icon name="onward" />
        </button>
      </nav>
    </div>
  );
}
