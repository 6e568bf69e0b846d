import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { VERSION } from '../../base/version.ts';
import { openExample } from '../state/documents.ts';
import { type Example, STUDIES } from '../state/examples.ts';
import { MORE } from './more-examples.ts';
import { DocumentList } from './document-list.tsx';
import { NewButton } from './document-menu.tsx';
import { Thumbnail } from './thumbnail.tsx';

function Cards({ examples }: { examples: readonly Example[] }): JSX.Element {
  return (
    <div class="cards">
      {examples.map((example) => (
        <button key={example.name} onClick={() => openExample(example)}>
          <Thumbnail kind={example.thumbnail} />
          <strong>{example.name}</strong> <span>{example.about}</span>
        </button>
      ))}
    </div>
  );
}

export function Gallery(): JSX.Element {
  useEffect(() => void (document.title = 'Gallery · Epiloom'), []);
  return (
    <main class="gallery">
      <div class="heading">
        <h1>Gallery</h1>
        <NewButton />
        <p>
          Each example runs in this browser, and all of it can be changed. You can also drop a scenario or a
          file of cases anywhere on the page.
        </p>
      </div>
      <DocumentList />
      <h2>Five studies</h2>
      <Cards examples={STUDIES} />
      <h2>More to explore</h2>
      <Cards examples={MORE} />
      <p class="colophon">
        Epiloom {VERSION}. <a href="licenses.txt">Licences</a>
      </p>
    </main>
  );
}
