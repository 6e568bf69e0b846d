/** Files come in by a drop anywhere on the page, or by a button. */
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { receive, unplaced, use, useEach, type UseName, USES } from './uses.ts';
import { usePart } from '../state/store.ts';
import { Dialog, Options } from '../parts/dialog.tsx';
import { Choice, type Choices } from '../parts/fields.tsx';

/** A scenario comes last, as its ending mostly shows what it is. */
const OFFERED = [
  ...(Object.keys(USES) as UseName[]).filter((name) => name !== 'scenario'),
  'scenario' as const,
];

/** Without `as`, the user is asked what the files hold. */
export function FilePicker(props: {
  as?: UseName;
  class?: string;
  label?: string;
  children: ComponentChildren;
}): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <button class={props.class} aria-label={props.label} onClick={() => input.current?.click()}>
        {props.children}
      </button>
      <input
        ref={input}
        type="file"
        hidden
        multiple={props.as === undefined || USES[props.as].takesSeveral}
        onChange={({ currentTarget }) => {
          const files = Array.from(currentTarget.files ?? []);
          // Emptied, the input takes the same file again.
          currentTarget.value = '';
          if (files.length > 0) void (props.as ? use(props.as, files) : receive(files));
        }}
      />
    </>
  );
}

export function Intake(): JSX.Element {
  const files = usePart(unplaced, 'files');
  const [depth, setDepth] = useState(0);
  useEffect(() => {
    const handlers: Record<string, (transfer: DataTransfer) => void> = {
      dragenter: () => setDepth((count) => count + 1),
      dragleave: () => setDepth((count) => Math.max(0, count - 1)),
      dragover: () => undefined,
      drop: (transfer) => {
        setDepth(0);
        void receive(Array.from(transfer.files));
      },
    };
    const handle = (event: Event): void => {
      const { dataTransfer } = event as DragEvent;
      if (!dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      // The editor would paste the file.
      event.stopPropagation();
      handlers[event.type](dataTransfer);
    };
    for (const type of Object.keys(handlers)) addEventListener(type, handle, true);
  }, []);
  const close = (): void => unplaced.set({ files: [] });
  const options = OFFERED.map((name) => ({
    ...USES[name],
    choose: () => {
      close();
      void use(name, files);
    },
  }));
  return (
    <>
      {depth > 0 && (
        <div class="drop-zone">
          <p>
            Drop a scenario, cases, a network, a matrix or a raster{' '}
            <small>Files stay on this computer.</small>
          </p>
        </div>
      )}
      {files.length === 1 && (
        <Dialog title={`What is in ${files[0].name}?`} onClose={close}>
          <p>Files stay on this computer.</p>
          <Options options={options} />
        </Dialog>
      )}
      {files.length > 1 && <Several files={files} onClose={close} />}
    </>
  );
}

function Several({ files, onClose }: { files: readonly File[]; onClose: () => void }): JSX.Element {
  const [chosen, setChosen] = useState<ReadonlyMap<File, UseName | 'none'>>(new Map());
  const choices: Choices = [
    ...OFFERED.map((name) => [name, USES[name].label] as const),
    ['none', 'Leave it out'],
  ];
  const open = (): void => {
    onClose();
    void useEach(new Map([...chosen].filter((entry): entry is [File, UseName] => entry[1] !== 'none')));
  };
  return (
    <Dialog title={`What is in these ${files.length} files?`} onClose={onClose}>
      <p>Files stay on this computer. Several files of cases are joined.</p>
      {files.map((file, i) => (
        <Choice
          key={i}
          label={file.name}
          value={chosen.get(file) ?? 'Choose…'}
          choices={choices}
          onChange={(name) => setChosen(new Map(chosen).set(file, name as UseName))}
        />
      ))}
      <button class="primary" disabled={chosen.size < files.length} onClick={open}>
        Use them
      </button>
    </Dialog>
  );
}
