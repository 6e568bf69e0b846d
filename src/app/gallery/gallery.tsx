import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { countOf, formatBytes } from '../../base/format.ts';
import { VERSION } from '../../base/version.ts';
import { titleOf } from '../editing/outline.ts';
import { Removable } from '../parts/fields.tsx';
import { Icon } from '../parts/icon.tsx';
import { notice } from '../state/notice.ts';
import { forgetFile, pin, storage } from '../state/storage.ts';
import { usePart } from '../state/store.ts';
import { openScenario, work } from '../state/work.ts';
import { Thumbnail } from './thumbnail.tsx';
import { EXAMPLE_FILES, type Example, MORE, OPENER, STUDIES } from '../state/examples.ts';

function open({ scenario, fit }: Example): void {
  notice.set({ text: '' });
  if (scenario !== undefined) {
    pin(undefined);
    openScenario(scenario, true);
  }
  if (!fit) return;
  // Once the user has brought cases, the fits are of those.
  const current = work.value.fit;
  const isOwn = scenario === undefined && current.cases.some((name) => !Object.hasOwn(EXAMPLE_FILES, name));
  work.set({ view: 'fit', fit: isOwn ? { ...current, method: fit.method } : fit });
}

/** The opening example and the five studies, always within reach. */
export function Ribbon(): JSX.Element {
  const [view, pristine, { method }] = [
    usePart(work, 'view'),
    usePart(work, 'pristine'),
    usePart(work, 'fit'),
  ];
  const isOpen = ({ scenario, fit }: Example): boolean =>
    view === 'fit' ? fit?.method === method : scenario === pristine;
  return (
    <nav class="ribbon" aria-label="Examples">
      {[OPENER, ...STUDIES].map((example) => (
        <button
          key={example.name}
          title={example.about}
          aria-current={isOpen(example)}
          onClick={() => open(example)}
        >
          {example.name}
        </button>
      ))}
      <button class="more" onClick={() => work.set({ view: 'gallery' })}>
        More <Icon name="onward" />
      </button>
    </nav>
  );
}

function Cards({ examples }: { examples: readonly Example[] }): JSX.Element {
  return (
    <div class="cards">
      {examples.map((example) => (
        <button key={example.name} onClick={() => open(example)}>
          <Thumbnail kind={example.thumbnail} />
          <strong>{example.name}</strong> <span>{example.about}</span>
        </button>
      ))}
    </div>
  );
}

export function Gallery(): JSX.Element {
  const [earlier, own] = [usePart(work, 'earlier'), usePart(storage, 'own')];
  useEffect(() => void (document.title = 'Gallery · Epiloom'), []);
  return (
    <main class="gallery">
      <h1>Start from an example</h1>
      <p>
        Each runs in this browser, and all of it can be changed. You can also drop a scenario or a file of
        cases anywhere on the page.
      </p>
      <h2>Five studies</h2>
      <Cards examples={STUDIES} />
      <h2>More to explore</h2>
      <Cards examples={MORE} />
      {earlier.length > 0 && <h2>Your earlier scenarios</h2>}
      <ul class="kept">
        {earlier.map((text) => (
          <li key={text}>
            <button onClick={() => openScenario(text)}>
              <strong>{titleOf(text)}</strong>{' '}
              <small>{countOf(text.trimEnd().split('\n').length, 'line')}</small>
            </button>
            <button
              class="quiet"
              aria-label={`Delete ${titleOf(text)}`}
              title="Delete"
              onClick={() => work.set({ earlier: earlier.filter((other) => other !== text) })}
            >
              <Icon name="close" />
            </button>
          </li>
        ))}
      </ul>
      {Object.keys(own).length > 0 && <h2>Your files, kept in this browser</h2>}
      <div class="kept">
        {Object.values(own).map(({ name, size }) => (
          <Removable key={name} name={`${name} (${formatBytes(size)})`} onRemove={() => forgetFile(name)} />
        ))}
      </div>
      <p class="colophon">
        Epiloom {VERSION}. <a href="licenses.txt">Licences</a>
      </p>
    </main>
  );
}
