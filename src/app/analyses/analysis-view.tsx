/** The button, the progress and the report of an analysis. */
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { capitalised } from '../../base/format.ts';
import { Dialog, Options } from '../parts/dialog.tsx';
import { download } from '../parts/download.ts';
import { Box, Field } from '../parts/fields.tsx';
import { Outdated } from '../parts/outdated.tsx';
import { Printed, Sections } from '../parts/printed.tsx';
import { ProblemNote, Warnings } from '../parts/problems.tsx';
import { usePart } from '../state/store.ts';
import type { Analysis } from './analysis.ts';

interface Props {
  readonly analysis: Analysis;
  /** On the button that starts it. */
  readonly verb: string;
  readonly isReady: boolean;
  /** The labels of the options that can be typed. */
  readonly options: Readonly<Record<string, string>>;
  /** Controls for the other options. */
  readonly choices?: ComponentChildren;
  /** What else can be done with the outcome. */
  readonly children?: ComponentChildren;
}

export function AnalysisView({ analysis, verb, isReady, options, choices, children }: Props): JSX.Element {
  const {
    fields,
    isBusy = false,
    isStale = false,
    progress,
    glimpse,
    outcome,
    problem,
    wasInterrupted,
  } = usePart(analysis.state, 'now');
  const [isDownloading, setDownloading] = useState(false);
  const isCurrent = outcome !== undefined && !isStale;
  const files = Object.entries(outcome ? { 'report.html': outcome.page, ...outcome.downloads } : {});
  return (
    <>
      <details class="analysis">
        <summary>Options</summary>
        <div class="toolbar">
          {choices}
          {Object.entries(options).map(([name, label]) => (
            <Field
              key={name}
              label={label}
              input={(id) => (
                <Box
                  id={id}
                  value={fields[name] ?? ''}
                  placeholder="Automatic"
                  onCommit={(typed) => analysis.setField(name, typed)}
                />
              )}
            />
          ))}
        </div>
      </details>
      <div class="toolbar" data-analysis={isBusy ? 'running' : isCurrent ? 'done' : 'idle'}>
        <button
          class={isCurrent ? undefined : 'primary'}
          disabled={isBusy || isCurrent || !isReady}
          onClick={() => analysis.start()}
        >
          {verb}
        </button>
        {isBusy && (
          <div class="status">
            {capitalised(progress?.stage ?? 'starting')}…
            <progress
              aria-label="Progress of this stage"
              max={progress?.total || 1}
              value={progress?.done ?? 0}
            />
            <button onClick={() => analysis.cancel()}>Stop</button>
          </div>
        )}
        {wasInterrupted && (
          <span class="status" role="status">
            Stopped, as its inputs changed.
          </span>
        )}
        {isCurrent && (
          <>
            {children}
            <button onClick={() => setDownloading(true)}>Files…</button>
          </>
        )}
      </div>
      {problem && <ProblemNote problem={problem} />}
      {glimpse && !outcome && (
        <div class="sections">
          <Printed markup={{ text: glimpse }} />
        </div>
      )}
      {outcome && (
        <Outdated isStale={isStale} isLasting>
          <p class={outcome.isSound ? undefined : 'callout error'}>{outcome.summary}</p>
          <Warnings warnings={outcome.warnings} />
          <Sections page={outcome.page} timelines={outcome.timelines} />
        </Outdated>
      )}
      {isDownloading && (
        <Dialog title="Download" onClose={() => setDownloading(false)}>
          <p>These are the files that the command writes.</p>
          <Options
            options={files.map(([label, content]) => ({
              label,
              about: '',
              choose: () => download(label, content),
            }))}
          />
        </Dialog>
      )}
    </>
  );
}
