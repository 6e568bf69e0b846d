import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { countOf, formatNumber, listOf } from '../../base/format.ts';
import { filesNamedIn, outlineOf } from '../editing/outline.ts';
import { EXAMPLE_FILES } from '../state/examples.ts';
import { Dialog, type Option, Options } from '../parts/dialog.tsx';
import { download, stemOf } from '../parts/download.ts';
import { Icon } from '../parts/icon.tsx';
import { fragmentOf } from '../state/link.ts';
import { complain } from '../state/notice.ts';
import { filesOf } from '../state/attachments.ts';
import { usePart } from '../state/store.ts';
import { work } from '../state/work.ts';
import type { TableName } from '../workers/jobs/table.ts';
import { ask } from '../workers/use-job.ts';
import { run } from '../state/run.ts';

/** Mail and chat programs often cut longer links. */
const SAFE_LINK_LENGTH = 8000;

export function Exports({ title }: { title: string }): JSX.Element {
  const [isDownloading, setDownloading] = useState(false);
  const [link, setLink] = useState<string>();
  const share = async (): Promise<void> =>
    setLink(location.href.replace(/#.*/, '') + (await fragmentOf(work.value)));
  return (
    <div class="actions">
      <button onClick={() => setDownloading(true)}>
        <Icon name="download" /> <span class="wide-only">Download</span>
      </button>
      <button class="primary" onClick={() => void share()}>
        <Icon name="share" /> <span class="wide-only">Share</span>
      </button>
      {isDownloading && <Downloads title={title} onClose={() => setDownloading(false)} />}
      {link && <Share link={link} onClose={() => setLink(undefined)} />}
    </div>
  );
}

function Downloads({ title, onClose }: { title: string; onClose: () => void }): JSX.Element {
  const [result, progress] = [usePart(run, 'result'), usePart(run, 'progress')];
  const isPartial = progress !== undefined && progress.done < progress.total;
  const [isBusy, setBusy] = useState(false);
  const option = (name: TableName | 'report.html', about: string): Option => ({
    label: name,
    about,
    isDisabled: !result,
    choose: () => {
      if (!result || isBusy) return;
      setBusy(true);
      (name === 'report.html' ? ask('report', result) : ask('table', { result, name }))
        .then((content) => download(isPartial ? `partial-${name}` : name, content), complain)
        .finally(() => setBusy(false));
    },
  });
  const scenario = `${stemOf(title)}.yaml`;
  const named = filesNamedIn(outlineOf(work.value.text));
  const zip = async (): Promise<void> => {
    const { text, files } = work.value;
    download(
      `${stemOf(title)}.zip`,
      await (await import('./bundle.ts')).bundleOf(scenario, text, filesOf(files)),
    );
  };
  const options = [
    ...(named.length > 0
      ? [
          {
            label: `${stemOf(title)}.zip`,
            about: `The scenario with ${listOf(named)}`,
            choose: () => void zip().catch(complain),
          },
        ]
      : []),
    {
      label: scenario,
      about:
        named.length > 0
          ? 'The scenario alone, without its files'
          : 'The scenario, which also runs on the command line',
      choose: () => download(scenario, work.value.text),
    },
    option('report.html', 'Every chart and table, in one page that works offline'),
    option('trajectories.csv', 'Means, intervals and quantiles for each day'),
    option('replicates.csv', 'The metrics of each replicate'),
    option('summary.json', 'The metrics of each variant or setting'),
    ...(result?.cases.some(({ strata }) => strata)
      ? [option('strata.csv', 'Each group, patch or cell')]
      : []),
    ...(result?.cases.some(({ trees }) => trees.length > 0) ? [option('tree.csv', 'Who infected whom')] : []),
  ];
  return (
    <Dialog title="Download" onClose={onClose}>
      <p role="status">
        {isBusy
          ? 'Preparing the file…'
          : result
            ? isPartial
              ? `These cover the ${formatNumber(progress.done)} of ${countOf(progress.total, 'replicate')} that were done.`
              : 'Each chart has a button of its own.'
            : 'The results can be downloaded once the run is complete, or is cancelled part of the way.'}
      </p>
      <Options options={options} />
    </Dialog>
  );
}

function Share({ link, onClose }: { link: string; onClose: () => void }): JSX.Element {
  const [outcome, setOutcome] = useState('');
  const left = filesNamedIn(outlineOf(work.value.text)).filter(
    (name) => !Object.hasOwn(EXAMPLE_FILES, name) || filesOf(work.value.files)[name] !== EXAMPLE_FILES[name],
  );
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(link);
      setOutcome('Copied.');
    } catch {
      setOutcome('The browser would not copy it. Select the link, and copy it yourself.');
    }
  };
  return (
    <Dialog title="Share this scenario" onClose={onClose}>
      <p>The link itself holds the scenario, its seed and what is in view. Nothing is uploaded.</p>
      <div class="copy">
        <input
          type="text"
          readOnly
          aria-label="Link"
          value={link}
          onFocus={({ currentTarget }) => currentTarget.select()}
        />
        <button class="primary" onClick={() => void copy()}>
          Copy
        </button>
      </div>
      <p role="status">{outcome}</p>
      {left.length > 0 && <p class="callout warning">Files are not in the link. Send {listOf(left)} too.</p>}
      {link.length > SAFE_LINK_LENGTH && (
        <p class="callout warning">
          Some programs cut a link of {formatNumber(link.length)} characters. The downloaded scenario is
          safer.
        </p>
      )}
      {['127.0.0.1', 'localhost'].includes(location.hostname) && (
        <p>
          This address works on this computer only. The part from # on works after the address of any Epiloom
          app.
        </p>
      )}
    </Dialog>
  );
}
