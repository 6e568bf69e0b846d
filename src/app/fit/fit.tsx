/** The view in which reported cases are fitted. */
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { formatFixed, formatPercent, listOf } from '../../base/format.ts';
import { titled } from '../../report/fit/parts.ts';
import { titleOf } from '../editing/outline.ts';
import { EXAMPLE_FILES, SIMULATED_CASES } from '../state/examples.ts';
import { Dialog, Options } from '../parts/dialog.tsx';
import { download } from '../parts/download.ts';
import { Icon } from '../parts/icon.tsx';
import { Sections } from '../parts/printed.tsx';
import { ProblemNote, Warnings } from '../parts/problems.tsx';
import { Outdated } from '../parts/outdated.tsx';
import { Side } from '../parts/side.tsx';
import { filesOf } from '../state/attachments.ts';
import { usePart } from '../state/store.ts';
import { show, work } from '../state/work.ts';
import type { FitReply } from '../workers/jobs/fit.ts';
import { useJob } from '../workers/use-job.ts';
import { EpochCharts } from './epoch-charts.tsx';
import { FitControls, METHODS } from './fit-controls.tsx';
import { continueFrom } from './projection.ts';

const CONTENTS: Record<string, string> = {
  'report.html': 'Every chart and table, in one page that works offline',
  'scenario.yaml': 'The fit, as a scenario that runs',
  'series.csv': 'The counts as they were read',
  'epochs.csv': 'R0 in each epoch, with intervals',
  'curve.csv': 'The reported and the fitted curve',
  'correlations.csv': 'Each covariate against R0, at each lag',
  'rt.csv': 'Rt in each window, with intervals',
  'infections.csv': 'R and infections by day, with intervals',
  'nowcast.csv': 'The eventual counts, with intervals',
  'forecast.csv': 'The quantiles of each week ahead',
  'delays.csv': 'The delays to report',
};

export function Fit(): JSX.Element {
  const [settings, scenario, { isLog }, files] = [
    usePart(work, 'fit'),
    usePart(work, 'text'),
    usePart(work, 'view'),
    filesOf(usePart(work, 'files')),
  ];
  const text = settings.method === 'model' ? scenario : '';
  const {
    output: reply,
    problem,
    isBusy,
    isStale,
  } = useJob(
    'fit',
    useMemo(() => ({ settings, files, text }), [settings, files, text]),
  );
  const [isDownloading, setDownloading] = useState(false);
  const { method, cases, fields, byHand } = settings;
  const { epochs, obstacle, warnings = [] } = reply ?? {};
  // While a fit is being adjusted, the sections of the last one stay in place.
  const shown = useRef<FitReply>(undefined);
  if (reply?.page !== undefined || !epochs || !shown.current?.epochs) shown.current = reply;
  const title = titled(
    method === 'model' ? `Parameters of “${titleOf(text)}”` : METHODS[method],
    fields.place ?? '',
  );
  useEffect(() => void (document.title = `${title} · Epiloom`), [title]);
  const isSimulated = cases.some((name) => files[name] === EXAMPLE_FILES[SIMULATED_CASES]);
  const downloads = Object.entries({
    'report.html': reply?.page,
    'scenario.yaml': reply?.scenario,
    ...reply?.tables,
  });
  return (
    <div class="workspace">
      <Side label="Data and fit" head={<h2>Data and fit</h2>}>
        <div class="side-body">
          <FitControls reply={reply} />
        </div>
      </Side>
      <main id="results" tabIndex={-1}>
        <div class="heading">
          <h1>{title}</h1>
          <div class="actions">
            <button disabled={isBusy || !reply?.page} onClick={() => setDownloading(true)}>
              <Icon name="download" /> <span class="wide-only">Download</span>
            </button>
            {['epochs', 'rates', 'model'].includes(method) && (
              <button
                class="primary"
                disabled={isBusy || !reply?.scenario}
                onClick={() => reply && continueFrom(reply)}
              >
                <span class="wide-only">Continue as a scenario</span> <Icon name="onward" />
              </button>
            )}
          </div>
          <p>
            {isSimulated
              ? 'These data are simulated. Drop a file of reported cases on the page to fit your own; it stays on this computer.'
              : `From ${listOf(cases)}.`}
          </p>
        </div>
        {problem && <ProblemNote problem={problem} />}
        {obstacle && !isStale && <ProblemNote problem={obstacle} isPrompt />}
        <Warnings warnings={warnings} />
        <div class="toolbar">
          {epochs && (
            <>
              <p class="score">
                R² <b>{formatFixed(epochs.r_squared, 3)}</b> Median error{' '}
                <b>{formatPercent(epochs.median_error)}</b>
              </p>
              <label class="switch">
                <input type="checkbox" checked={isLog} onChange={() => show({ isLog: !isLog })} /> Log scale
              </label>
            </>
          )}
          <div class="status" role="status" data-status={isBusy ? 'running' : 'done'}>
            {isBusy ? 'Working…' : reply && !obstacle ? <span class="done">Up to date</span> : 'Not fitted'}
          </div>
        </div>
        {!reply && !problem && <p class="placeholder tall">Reading the cases…</p>}
        <Outdated isStale={isStale}>
          {epochs && <EpochCharts fit={epochs} byHand={byHand} isLog={isLog} />}
          <Outdated isStale={!isStale && shown.current !== reply}>
            {/* The first section of the report on epochs is the one drawn above. */}
            {shown.current?.page && (
              <Sections
                page={shown.current.page}
                timelines={shown.current.timelines}
                first={shown.current.epochs ? 1 : 0}
              />
            )}
          </Outdated>
        </Outdated>
        {isDownloading && (
          <Dialog title="Download" onClose={() => setDownloading(false)}>
            <p>Each chart has a button of its own.</p>
            <Options
              options={downloads.flatMap(([label, content]) =>
                content ? [{ label, about: CONTENTS[label], choose: () => download(label, content) }] : [],
              )}
            />
          </Dialog>
        )}
      </main>
    </div>
  );
}
