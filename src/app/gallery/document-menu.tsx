/** The open document's name, and what can be done with it as a whole. */
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { formatBytes } from '../../base/format.ts';
import { Dialog } from '../parts/dialog.tsx';
import { Box, Field, Removable } from '../parts/fields.tsx';
import { Icon } from '../parts/icon.tsx';
import { filesOf } from '../state/attachments.ts';
import { create, duplicate, setDeleted } from '../state/documents.ts';
import { BLANK_SCENARIO } from '../state/examples.ts';
import { library, nameOf } from '../state/library.ts';
import { usePart } from '../state/store.ts';
import { edit, session, work } from '../state/work.ts';

export function NewButton(): JSX.Element {
  return (
    <button title="A new model" onClick={() => create({ text: BLANK_SCENARIO, view: { editor: 'Model' } })}>
      <Icon name="add" /> <span class="wide-only">New</span>
    </button>
  );
}

/** The fit stops using the file too, unless that is its only file of cases. */
function removeFile(name: string): void {
  const { files, fit } = work.value;
  const cases = fit.cases.filter((each) => each !== name);
  edit({
    files: Object.fromEntries(Object.entries(files).filter(([other]) => other !== name)),
    fit: {
      ...fit,
      cases: cases.length > 0 ? cases : fit.cases,
      covariates: fit.covariates.filter(({ file }) => file !== name),
      populations: fit.populations === name ? undefined : fit.populations,
    },
  });
}

export function DocumentMenu(): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  // The library follows the work within a moment, so the title is not read again at each move of a slider.
  const inputs = [usePart(library, 'documents'), usePart(work, 'id'), usePart(work, 'name')] as const;
  const name = useMemo(() => nameOf(work.value, inputs[0]), inputs);
  const files = usePart(work, 'files');
  const isStored = inputs[0].some(({ id }) => id === inputs[1]);
  const then = (act: () => void) => (): void => {
    setOpen(false);
    act();
  };
  return (
    <div class="document">
      <button
        aria-label={`This document: ${name}`}
        title="Rename, duplicate or delete"
        onClick={() => setOpen(true)}
      >
        <strong>{name}</strong> <Icon name="fold" />
      </button>
      <NewButton />
      {isOpen && (
        <Dialog title="This document" onClose={() => setOpen(false)}>
          <p>This browser keeps its scenario, files, pinned run, fit and view as you work.</p>
          <Field
            label="Rename"
            room="wide"
            input={(id) => (
              <Box id={id} value={name} onCommit={(typed) => edit({ name: typed || undefined })} />
            )}
          />
          {Object.keys(files).length > 0 && <h3>Its files</h3>}
          {Object.keys(files).map((file) => (
            <Removable key={file} name={file} onRemove={() => removeFile(file)}>
              {formatBytes(filesOf(files)[file]?.size ?? 0)}
            </Removable>
          ))}
          <div class="buttons">
            <button onClick={then(() => duplicate(work.value))}>Duplicate</button>
            <button disabled={!isStored} onClick={then(() => setDeleted(work.value.id, true))}>
              Delete
            </button>
            <button onClick={then(() => session.set({ isInGallery: true }))}>All your documents</button>
          </div>
        </Dialog>
      )}
    </div>
  );
}
