/** The view that follows a run as it goes: its headline figures, curves and tables. */
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { capitalised } from '../../base/format.ts';
import type { CaseResult } from '../../ensemble/result.ts';
import { htmlTable } from '../../report/html.ts';
import { markup } from '../../report/markup.ts';
import { findingsOf } from '../../report/run/findings/findings.ts';
import { sharedStart } from '../../report/run/sections/shared.ts';
import { resultTables } from '../../report/run/tables.ts';
import { nounOf } from '../../report/run/words.ts';
import { meaningOf, spelledOut } from '../editing/glossary.ts';
import { useDebounced } from '../parts/debounce.ts';
import { Choice, choicesOf } from '../parts/fields.tsx';
import { Icon } from '../parts/icon.tsx';
import { Printed } from '../parts/printed.tsx';
import { attach, pinnedAt } from '../state/attachments.ts';
import { inFocus, run } from '../state/run.ts';
import type { PinnedChart } from '../state/saved.ts';
import { usePart } from '../state/store.ts';
import { edit, session, show, work } from '../state/work.ts';
import { CurveFigure } from './curve-figure.tsx';
import { dataEndOf } from '../parts/days.ts';
import { aloneIn, chartsOf, counterpartOf, pinnedAlone, pinnedOf, variablesOf } from './shown.ts';
import { Tiles } from './tiles.tsx';

const MOST_CASES = 16;
const TABLES_MILLISECONDS = 150;

export function Curves(): JSX.Element | null {
  const [all, status] = [usePart(run, 'cases'), usePart(run, 'status')];
  const cases = useMemo(() => all.slice(0, MOST_CASES), [all]);
  if (cases.length > 0) return <Charts cases={cases} />;
  if (status === 'stopped') return <p class="placeholder tall">Cancelled before any replicate was done.</p>;
  return status === 'running' ? <p class="placeholder tall">Running the first replicate…</p> : null;
}

async function pin(cases: readonly CaseResult[], focus: string): Promise<void> {
  const { openings } = session.value;
  if (run.value.isStale) return;
  const key = await attach(pinnedOf(cases, focus));
  if (session.value.openings === openings) edit({ pin: key });
}

function Charts({ cases }: { cases: readonly CaseResult[] }): JSX.Element {
  const [pinned, { isLog, focus, chart }] = [pinnedAt(usePart(work, 'pin')), usePart(work, 'view')];
  const planned = usePart(run, 'planned');
  const each = inFocus(cases, focus) as CaseResult;
  const isSeveral = planned.length > 1;
  const { everyone, infected, apart, strata } = useMemo(() => chartsOf(each), [each]);
  const variables = variablesOf(cases);
  const infectious = each.description.transitions.flatMap(({ by }) => by).at(-1) ?? variables[0];
  const variable = variables.find((name) => name === chart) ?? (isSeveral ? infectious : undefined);
  const alone = useMemo(
    () =>
      variable === undefined ? undefined : aloneIn(cases, variable, run.value.planned.slice(0, MOST_CASES)),
    [cases, variable],
  );
  const before = useMemo(() => {
    if (!pinned) return undefined;
    const counterpart = counterpartOf(pinned, each.name);
    const titled = (own: PinnedChart | undefined, title: string): PinnedChart | undefined =>
      own && { ...own, title };
    const title = pinned.cases.length > 1 ? `Pinned run: ${counterpart.name}` : 'Pinned run';
    return {
      counterpart,
      alone: titled(variable === undefined ? undefined : pinnedAlone(pinned, variable), 'Pinned run'),
      everyone: titled(counterpart.charts.everyone, title),
      infected: titled(counterpart.charts.infected, title),
      strata: titled(counterpart.charts.strata, title),
    };
  }, [pinned, each.name, variable]);
  const { start, compartments, labels } = each.description;
  const dataEnd = dataEndOf(each.description, usePart(work, 'projection'));
  const shared = { start, isLog, dataEnd };
  const named = compartments.filter(({ name }) => !labels?.[name]?.label && meaningOf({}, name));
  const nameOf = (name: string): string =>
    name === 'new_infections' ? 'New infections' : spelledOut({ labels }, name);
  return (
    <>
      <div class="toolbar">
        <Choice
          label="Chart"
          value={variable ?? ''}
          choices={[
            ...(isSeveral ? [] : [['', infected ? 'All the infected' : 'Everyone'] as const]),
            ...variables.map((name) => [name, nameOf(name)] as const),
          ]}
          onChange={(name) => show({ chart: name || undefined })}
        />
        {isSeveral && (
          <Choice
            label={capitalised(nounOf(planned))}
            value={each.name}
            choices={choicesOf(cases.map(({ name }) => name))}
            onChange={(name) => show({ focus: name })}
          />
        )}
        <label class="switch">
          <input type="checkbox" checked={isLog} onChange={() => show({ isLog: !isLog })} /> Log scale
        </label>
        <button
          aria-pressed={pinned !== undefined}
          title="Keep these curves, to compare with the next"
          onClick={() => (pinned ? edit({ pin: undefined }) : void pin(cases, each.name))}
        >
          <Icon name="pin" /> {pinned ? 'Unpin' : 'Pin this run'}
        </button>
      </div>
      <div class="charts">
        {alone ? (
          <CurveFigure {...shared} set={alone} pinned={before?.alone} start={sharedStart(cases)} />
        ) : (
          infected && <CurveFigure {...shared} set={infected} pinned={before?.infected} />
        )}
        <CurveFigure {...shared} set={everyone} pinned={before?.everyone} />
      </div>
      {named.length > 0 && (
        <small class="key">{named.map(({ name }) => `${name}: ${meaningOf({}, name)}`).join(' · ')}</small>
      )}
      {isSeveral && <h2 class="caption">{each.name}</h2>}
      <Tiles each={each} pinned={before?.counterpart} />
      {apart.length + strata.length > 0 && (
        <div class="charts">
          {apart.map((set) => (
            <CurveFigure {...shared} key={set.title} set={set} />
          ))}
          {strata.map((set, i) => (
            <CurveFigure
              key={i}
              set={set}
              pinned={
                i === 0 && set.title.startsWith(before?.strata?.variable ?? '') ? before?.strata : undefined
              }
              start={start}
              dataEnd={dataEnd}
            />
          ))}
        </div>
      )}
      {planned.length > MOST_CASES && (
        <p>
          These are the first {MOST_CASES} {nounOf(planned)}s. The report and the downloads hold all of them.
        </p>
      )}
      <Tables latest={cases} />
    </>
  );
}

/** They are drawn once a drag has paused. */
function Tables({ latest }: { latest: readonly CaseResult[] }): JSX.Element {
  const cases = useDebounced(latest, TABLES_MILLISECONDS);
  const result = useDebounced(usePart(run, 'result'), TABLES_MILLISECONDS);
  const sections = useMemo(() => {
    // Some tables have nothing in them until the run is complete.
    const filled = resultTables(cases, result?.economics).filter(({ rows }) =>
      rows.some(([, ...cells]) => cells.some(({ text }) => text)),
    );
    const findings = result && findingsOf(result).map((text) => markup`<p>${text}</p>`);
    return markup`${findings && markup`<section><h2>Findings</h2>${findings}</section>`}${filled.map((table) => markup`<section><h2>${table.title}</h2>${htmlTable(table)}</section>`)}`;
  }, [cases, result]);
  return (
    <div class={cases === latest ? 'sections' : 'sections pending'}>
      <Printed markup={sections} />
    </div>
  );
}
