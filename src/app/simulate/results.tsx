/** The results of the current run, with a tab for each view of them. */
import type { FunctionComponent, JSX } from 'preact';
import { useEffect, useErrorBoundary, useRef } from 'preact/hooks';
import { countOf, formatDuration, formatNumber } from '../../base/format.ts';
import type { CaseDescription } from '../../ensemble/result.ts';
import { splitFacts } from '../../report/run/facts.ts';
import { nounOf } from '../../report/run/words.ts';
import { WithOutline } from '../controls/controls.tsx';
import { onDemand } from '../parts/on-demand.tsx';
import { Outdated } from '../parts/outdated.tsx';
import { Sections } from '../parts/printed.tsx';
import { ProblemNote, Warnings } from '../parts/problems.tsx';
import { useLongWait } from '../parts/debounce.ts';
import { Tabs } from '../parts/tabs.tsx';
import { usePart } from '../state/store.ts';
import { show, work } from '../state/work.ts';
import { useJob } from '../workers/use-job.ts';
import { Curves } from './curves.tsx';
import { Exports } from './exports.tsx';
import { continueRun, run, stopRun } from '../state/run.ts';

function outlined(View: FunctionComponent): FunctionComponent {
  return () => (
    <WithOutline>
      <View />
    </WithOutline>
  );
}

const VIEWS = {
  Curves,
  Network: onDemand(async () => (await import('./network.tsx')).NetworkView),
  Map: onDemand(async () => (await import('./map.tsx')).MapView),
  Report,
  Calibration: outlined(onDemand(async () => (await import('../analyses/calibration.tsx')).Calibration)),
  Sensitivity: outlined(onDemand(async () => (await import('../analyses/sensitivity.tsx')).Sensitivity)),
};

const Diagram = onDemand(async () => (await import('../builder/diagram.tsx')).Diagram);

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
  const { editor, results: chosen } = usePart(work, 'view');
  // An error goes as soon as the next run gets under way, or has taken a moment to.
  const isMended = useLongWait(usePart(run, 'status') === 'running');
  const doubts = usePart(work, 'projection')?.doubts ?? [];
  useEffect(() => void (document.title = `${title} · Epiloom`), [title]);
  const isPlanStale = usePart(run, 'isStale') && run.value.request?.text !== work.value.text;
  const hasMap = cases.some(({ specimen }) => specimen.map);
  const names = (Object.keys(VIEWS) as (keyof typeof VIEWS)[]).filter(
    (name) => (name !== 'Network' || hasNetwork) && (name !== 'Map' || hasMap),
  );
  const current = names.find((name) => name === chosen) ?? 'Curves';
  const View = VIEWS[current];
  return (
    <main id="results" tabIndex={-1}>
      <div class="heading">
        <h1>{title}</h1>
        <Exports title={title} />
        <p>{settingOf(planned)}</p>
      </div>
      {problem && !isMended && (
        <ProblemNote problem={problem}>
          {editor !== 'YAML' && <button onClick={() => show({ editor: 'YAML' })}>Show in the YAML</button>}
        </ProblemNote>
      )}
      {doubts.length > 0 && (
        <p class="callout warning">
          <strong>The fit behind this scenario is in doubt.</strong> {doubts.join(' ')}
        </p>
      )}
      <Warnings warnings={warnings} />
      {editor === 'Model' && (
        <Outdated isStale={isPlanStale} isLasting={problem !== undefined}>
          <Diagram />
        </Outdated>
      )}
      <div class="views">
        <Tabs
          label="Results"
          panel="view"
          names={names}
          current={current}
          onChange={(results) => show({ results })}
        />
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
  const [hasCases, isBehind] = [usePart(run, 'cases').length > 0, usePart(run, 'isStale')];
  const isStale = isBehind && (name === 'Network' || (hasCases && ['Curves', 'Map'].includes(name)));
  return (
    <div id="view" role="tabpanel" aria-label={name}>
      <Outdated isStale={isStale} isLasting={usePart(run, 'status') === 'failed'}>
        {error ? (
          <p class="placeholder">This view cannot show these results. The downloads hold them.</p>
        ) : (
          children
        )}
      </Outdated>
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
  const wasStopped = useRef(false);
  if (status !== 'running') wasStopped.current = status !== 'done';
  if (useLongWait(status === 'running') || status !== 'running' || !shown.current || wasStopped.current)
    shown.current = (
      <>
        <span class={status} role={status === 'running' ? undefined : 'status'}>
          {text}
        </span>
        {status === 'running' && (
          <progress aria-label="Replicates done" max={progress?.total ?? 1} value={progress?.done ?? 0} />
        )}
        {(status === 'running' || status === 'stopped') && (
          <>
            {/* Cancel keeps its place, so that a second click on it does nothing. */}
            {status === 'stopped' && <button onClick={continueRun}>Continue</button>}
            <button disabled={status === 'stopped'} onClick={stopRun}>
              Cancel
            </button>
          </>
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
  const [result, status] = [usePart(run, 'result'), usePart(run, 'status')];
  const { output, problem, isStale } = useJob('report', result);
  if (problem) return <ProblemNote problem={problem} />;
  if (output && !isStale) return <Sections page={output} />;
  const waiting =
    status === 'running' ? 'The report comes when the run is complete.' : 'There are no results to report.';
  return <p class="placeholder">{result ? 'Drawing the report…' : waiting}</p>;
}
