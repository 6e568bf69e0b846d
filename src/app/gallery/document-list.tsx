/** The user's documents, and those that wait to be erased. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { countOf, listOf } from '../../base/format.ts';
import { flowOf } from '../editing/edit.ts';
import { mapAt, namesIn, outlineOf } from '../editing/outline.ts';
import { Dialog } from '../parts/dialog.tsx';
import { Icon } from '../parts/icon.tsx';
import { openStored, setDeleted } from '../state/documents.ts';
import { erase, library, nameOf } from '../state/library.ts';
import { clearNotice } from '../state/notice.ts';
import type { SavedDocument } from '../state/saved.ts';
import { usePart } from '../state/store.ts';
import { work } from '../state/work.ts';

const MOST_VALUES = 4;

/** What tells a document from others of its name. */
function summaryOf({ changed, text, files, pin, fit, view }: SavedDocument): string {
  const outline = outlineOf(text) ?? {};
  const values = Object.entries(mapAt(outline, 'parameters'))
    .filter(([, value]) => typeof value !== 'object')
    .slice(0, MOST_VALUES)
    .map(([name, value]) => `${name} ${flowOf(value)}`);
  const subject =
    view.page === 'fit'
      ? [`a fit of ${listOf(fit.cases)}`, fit.fields.place]
      : [namesIn(outline).compartments.join(' '), values.join(', ')];
  const count = Object.keys(files).length;
  const time = new Date(changed).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  return [time, ...subject, count > 0 && countOf(count, 'file'), pin && 'a pinned run']
    .filter(Boolean)
    .join(' · ');
}

/** The second click of a double one would fall on the row that has moved up. */
function once(act: () => void): (event: MouseEvent) => void {
  return ({ detail }) => (detail > 1 ? undefined : act());
}

export function DocumentList(): JSX.Element {
  const [documents, openId] = [usePart(library, 'documents'), usePart(work, 'id')];
  const [doomed, setDoomed] = useState<readonly SavedDocument[]>();
  const [kept, deleted] = [false, true].map((wanted) =>
    documents.filter(({ isDeleted = false }) => isDeleted === wanted),
  );
  const eraseDoomed = (): void => {
    erase(doomed?.map(({ id }) => id) ?? [], work.value);
    setDoomed(undefined);
    clearNotice();
  };
  return (
    <>
      {kept.length > 0 && <h2>Your documents, kept in this browser</h2>}
      <ul class="kept">
        {kept.map((each) => {
          const name = nameOf(each, documents);
          return (
            <li key={each.id}>
              <button aria-current={each.id === openId} onClick={() => openStored(each.id)}>
                <strong>{name}</strong> <small>{summaryOf(each)}</small>
              </button>
              <button
                class="quiet"
                aria-label={`Delete ${name}`}
                title="Delete"
                onClick={once(() => setDeleted(each.id, true))}
              >
                <Icon name="bin" />
              </button>
            </li>
          );
        })}
      </ul>
      {deleted.length > 0 && (
        <details class="deleted">
          <summary>Deleted ({deleted.length})</summary>
          <ul class="kept">
            {deleted.map((each) => {
              const name = nameOf(each, documents);
              return (
                <li key={each.id}>
                  <div>
                    <strong>{name}</strong> <small>{summaryOf(each)}</small>
                  </div>
                  <button aria-label={`Restore ${name}`} onClick={once(() => setDeleted(each.id, false))}>
                    Restore
                  </button>
                </li>
              );
            })}
          </ul>
          <button onClick={() => setDoomed(deleted)}>Erase these…</button>
        </details>
      )}
      {doomed && (
        <Dialog
          title={`Erase ${countOf(doomed.length, 'document')} for good?`}
          onClose={() => setDoomed(undefined)}
        >
          <p>Files and pinned runs that no other document has go too. This cannot be undone.</p>
          <div class="buttons">
            <button onClick={() => setDoomed(undefined)}>Keep them</button>
            <button onClick={eraseDoomed}>Erase for good</button>
          </div>
        </Dialog>
      )}
    </>
  );
}
