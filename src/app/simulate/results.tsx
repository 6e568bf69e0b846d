/** The results of the current run, with a tab for each view of them. */
import type { JSX } from 'preact';
import { useEffect, useErrorBoundary, useRef, useState } from 'preact/hooks';
import { countOf, formatDuration, formatNumber } from '../../base/format.ts';
import type { CaseDescription } from '../../ensemble/result.ts';
import { splitFacts } from '../../report/run/facts.ts';
import { nounOf } from '../../report/run/words.ts';
import { onDemand } from '../parts/on-demand.tsx';
import { Sections } from '../parts/printed.tsx';
import { ProblemNote, Warnings } from '../parts/problems.tsx';
import { useLongWait } from '../parts/debounce.ts';
import { Tabs } from '../parts/tabs.tsx';
import { usePart } from '../state/store.ts';
import { session } from '../state/work.ts';
import { useJob } from '../workers/use-job.ts';
import { Curves } from './curves.tsx';
import { Exports } from './exports.tsx';
import { run, startRun, stopRun } from '../state/run.ts';

const VIEWS = {
  Curves,
  Network: onDemand(async () => (await import('./network.tsx')).NetworkView),
  Map: onDemand(async () => (await import('./map.tsx')).MapView),
  Report,
};

function settingOf(planned: readonly CaseDescription[]): string {
  if (planned.length === 0) return '';
  const facts = splitFacts(planned).common.filter(([label]) => label === 'Population' || label === 'Run');
  return [
    'Simulated',
    ...(planned.length > 1 ? [countOf(planned.length, nounOf(planned))] : []),
    ...facts.map(([, text]) => text),
  ].join(' · ');
}

export function Results(): JSX.Element {
  const [title, planned, cases] = [usePart(run, 'title'), usePart(run, 'planned'), usePart(run, 'cases')];
  const [problem, warnings, hasNetwork] = [
    usePart(run, 'problem'),
    usePart(run, 'warnings'),
    usePart(run, 'networks').length > 0,
  ];
  const isEditing = usePart(session, 'isEditing');
  const [chosen, choose] = useState<keyof typeof VIEWS>('Curves');
  useEffect(() => void (document.title = `${title} · Epiloom`), [title]);
  const hasMap = cases.some(({ specimen }) => specimen.map);
  const names = (['Curves', 'Network', 'Map', 'Report'] as const).filter(
    (name) => (name !== 'Network' || hasNetwork) && (name !== 'Map' || hasMap),
  );
  const current = names.includes(chosen) ? chosen : 'Curves';
  const View = VIEWS[current];
  return (
    <main id="results" tabIndex={-1}>
      <div class="heading">
        <h1>{title}</h1>
        <Exports title={title} />
        <p>{settingOf(planned)}</p>
      </div>
      {problem && (
        <ProblemNote problem={problem}>
          {!isEditing && <button onClick={() => session.set({ isEditing: true })}>Show in the YAML</button>}
        </ProblemNote>
      )}
      <Warnings warnings={warnings} />
      <div class="views">
        <Tabs label="Results" panel="view" names={names} current={current} onChange={choose} />
        <Status />
      </div>
      <Panel name={current}>
        <View />
      </Panel>
    </main>
  );
}

/** A view that cannot draw some result leaves the rest of the page working. */
function Panel({ name, children }: { name: string; children: JSX.Element }): JSX.Element {
  const [error, retry] = useErrorBoundary((thrown) => reportError(thrown)) as [unknown, () => void];
  useEffect(() => (error ? retry() : undefined), [name, usePart(run, 'request')]);
  return (
    <div id="view" role="tabpanel" aria-label={name} aria-busy={useLongWait(usePart(run, 'isStale'))}>
      {error ? (
        <p class="placeholder">This view cannot show these results. The downloads hold them.</p>
      ) : (
        children
      )}
    </div>
  );
}

function Status(): JSX.Element {
  const [status, progress, result] = [
    usePart(run, 'status'),
    usePart(run, 'progress'),
    usePart(run, 'result'),
  ];
  const count = progress && `${formatNumber(progress.done)} of ${countOf(progress.total, 'replicate')}`;
  const left =
    progress?.secondsLeft === undefined
      ? ''
      : `, about ${formatDuration(Math.ceil(progress.secondsLeft))} left`;
  const took = formatDuration(result?.provenance.seconds.simulating ?? 0);
  const text = {
    running: count ? count + left : 'Starting…',
    stopped: count ? `Cancelled after ${count}` : 'Cancelled',
    failed: 'Not run',
    done: result?.cases.some(({ description }) => description.isRandom)
      ? `${countOf(progress?.total ?? 0, 'replicate')} in ${took}`
      : 'Up to date',
  }[status];
  // A run that ends at once leaves the previous status unchanged.
  const shown = useRef<JSX.Element>(undefined);
  if (useLongWait(status === 'running') || status !== 'running' || !shown.current)
    shown.current = (
      <>
        <span class={status} role={status === 'running' ? undefined : 'status'}>
          {text}
        </span>
        {status === 'running' && (
          <progress aria-label="Replicates done" max={progress?.total ?? 1} value={progress?.done ?? 0} />
        )}
        {(status === 'running' || status === 'stopped') && (
          <button onClick={() => (status === 'running' ? stopRun() : startRun())}>
            {status === 'running' ? 'Cancel' : 'Run again'}
          </button>
        )}
      </>
    );
  return (
    <div class="status" data-status={status}>
      {shown.current}
    </div>
  );
}

function Report(): JSX.Element {
  const result = usePart(run, 'result');
  const { output, problem, isBusy } = useJob('report', result);
  if (problem) return <ProblemNote problem={problem} />;
  if (!output)
    return (
      <p class="placeholder">
        {result ? 'Drawing the report…' : 'The report comes when the run is complete.'}
      </p>
    );
  return (
    <div aria-busy={isBusy || !result}>
      <Sections page={output} />
    </div>
  );
}
