/** The view that follows a run as it goes: its headline figures, curves and tables. */
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { capitalised, formatNumber } from '../../base/format.ts';
import type { CaseDescription, CaseResult } from '../../ensemble/result.ts';
import { htmlTable } from '../../report/html.ts';
import { markup } from '../../report/markup.ts';
import { findingsOf } from '../../report/run/findings/findings.ts';
import { overlaysOf } from '../../report/run/sections/comparison.ts';
import type { CurveSet } from '../../report/run/sections/curves.ts';
import { caseStrokes, sharedStart } from '../../report/run/sections/shared.ts';
import { metricsTable, resultTables } from '../../report/run/tables.ts';
import { nounOf } from '../../report/run/words.ts';
import { Choice, choicesOf } from '../parts/fields.tsx';
import { Icon } from '../parts/icon.tsx';
import { Printed } from '../parts/printed.tsx';
import { useDebounced } from '../parts/debounce.ts';
import { inFocus, run } from '../state/run.ts';
import type { Pinned } from '../state/saved.ts';
import { pin, storage } from '../state/storage.ts';
import { usePart } from '../state/store.ts';
import { work } from '../state/work.ts';
import { CurveFigure } from './curve-figure.tsx';
import { chartsOf, pinnedOf } from './shown.ts';

const MOST_CASES = 16;
const MOST_TILES = 6;
const TABLES_MILLISECONDS = 150;

export function Curves(): JSX.Element | null {
  const [all, status] = [usePart(run, 'cases'), usePart(run, 'status')];
  const cases = useMemo(() => all.slice(0, MOST_CASES), [all]);
  if (cases.length > 0) return <Charts cases={cases} />;
  return status === 'running' ? <p class="placeholder tall">Running the first replicate…</p> : null;
}

/** Each case keeps the colour that it has among all those planned, whichever have results yet. */
function overlays(cases: readonly CaseResult[], planned: readonly CaseDescription[]): CurveSet[] {
  const strokes = caseStrokes(planned.map((description) => ({ description })));
  const own = cases.map(({ name }) => strokes[planned.findIndex((each) => each.name === name)]);
  return overlaysOf(cases, own.every(Boolean) ? own : undefined);
}

function Charts({ cases }: { cases: readonly CaseResult[] }): JSX.Element {
  const [pinned, isLog] = [usePart(storage, 'pinned'), usePart(work, 'isLog')];
  const planned = usePart(run, 'planned');
  const each = inFocus(cases, usePart(run, 'focus')) as CaseResult;
  const before = pinned && inFocus(pinned.cases, each.name);
  const [compared, setCompared] = useState<string>();
  const isSeveral = planned.length > 1;
  const { everyone, infected, apart, strata } = useMemo(() => chartsOf(each), [each]);
  const overlaid = useMemo(
    () => (isSeveral ? overlays(cases, run.value.planned.slice(0, MOST_CASES)) : []),
    [cases, isSeveral],
  );
  const infectious = each.description.transitions.flatMap(({ by }) => by).at(-1);
  const overlay =
    overlaid.find(({ title, variable }) => (compared ? title === compared : variable === infectious)) ??
    overlaid.at(0);
  const { start } = each.description;
  return (
    <>
      <div class="toolbar">
        {overlay && (
          <Choice
            label="Compare"
            value={overlay.title}
            choices={choicesOf(overlaid.map(({ title }) => title))}
            onChange={setCompared}
          />
        )}
        {isSeveral && (
          <Choice
            label={capitalised(nounOf(planned))}
            value={each.name}
            choices={choicesOf(cases.map(({ name }) => name))}
            onChange={(focus) => run.set({ focus })}
          />
        )}
        <label class="switch">
          <input type="checkbox" checked={isLog} onChange={() => work.set({ isLog: !isLog })} /> Log scale
        </label>
        <button
          aria-pressed={pinned !== undefined}
          title="Keep these curves, to compare with the next"
          onClick={() => pin(pinned ? undefined : pinnedOf(cases))}
        >
          <Icon name="pin" /> {pinned ? 'Unpin' : 'Pin this run'}
        </button>
      </div>
      <div class="charts">
        {overlay ? (
          <CurveFigure
            set={overlay}
            pinned={pinned?.compared.find(({ title }) => title === overlay.title)}
            start={sharedStart(cases)}
            isLog={isLog}
          />
        ) : (
          infected && (
            <CurveFigure set={infected} pinned={before?.charts.infected} start={start} isLog={isLog} />
          )
        )}
        <CurveFigure set={everyone} pinned={before?.charts.everyone} start={start} isLog={isLog} />
      </div>
      {isSeveral && <h2 class="caption">{each.name}</h2>}
      <Tiles each={each} earlier={before?.figures} />
      {apart.length > 0 && (
        <div class="charts">
          {apart.map((set) => (
            <CurveFigure key={set.title} set={set} start={start} isLog={isLog} />
          ))}
        </div>
      )}
      {strata && (
        <div class="charts">
          <CurveFigure set={strata} pinned={before?.charts.strata} start={start} yLabel="% infected" />
        </div>
      )}
      {planned.length > MOST_CASES && (
        <p>
          These are the first {MOST_CASES} {nounOf(planned)}s. The report and the downloads hold all of them.
        </p>
      )}
      <Tables cases={useDebounced(cases, TABLES_MILLISECONDS)} />
    </>
  );
}

function Tables({ cases }: { cases: readonly CaseResult[] }): JSX.Element {
  const result = usePart(run, 'result');
  const sections = useMemo(() => {
    // Some tables have nothing in them until the run is complete.
    const filled = resultTables(cases, result?.economics).filter(({ rows }) =>
      rows.some(([, ...cells]) => cells.some(({ text }) => text)),
    );
    const findings = result && findingsOf(result).map((text) => markup`<p>${text}</p>`);
    return markup`${findings && markup`<section><h2>Findings</h2>${findings}</section>`}${filled.map((table) => markup`<section><h2>${table.title}</h2>${htmlTable(table)}</section>`)}`;
  }, [cases, result]);
  return (
    <div class="sections">
      <Printed markup={sections} />
    </div>
  );
}

/** A rounded headline figure. The table has all its digits. */
function briefly(text: string): string {
  return text.replace(/^[\d,]+\.\d+(?=%?$)/, (figure) => formatNumber(Number(figure.replaceAll(',', '')), 3));
}

function Tiles({
  each,
  earlier,
}: {
  each: CaseResult;
  earlier?: Pinned['cases'][number]['figures'];
}): JSX.Element {
  return (
    <dl class="tiles">
      {metricsTable([each])
        .rows.slice(0, MOST_TILES)
        .map(([label, { text, detail }]) => {
          const pinned = earlier?.find(([other]) => other === (label.key ?? label.text))?.[1];
          return (
            <div key={label.text} title={label.detail}>
              <dt>{label.text}</dt>
              <dd>
                <b>{briefly(text)}</b>
                {detail && <small>{detail.includes(' to ') ? `95% of runs: ${detail}` : detail}</small>}
                {pinned && <small class="pinned">pinned: {briefly(pinned)}</small>}
              </dd>
            </div>
          );
        })}
    </dl>
  );
}
