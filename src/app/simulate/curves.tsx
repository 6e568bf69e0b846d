/** The view that follows a run as it goes: its headline figures, curves and tables. */
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { formatNumber } from '../../base/format.ts';
import type { CaseDescription, CaseResult } from '../../ensemble/result.ts';
import { htmlTable } from '../../report/html.ts';
import { markup } from '../../report/markup.ts';
import { overlaysOf } from '../../report/run/sections/comparison.ts';
import { type CurveSet, curveSetsOf } from '../../report/run/sections/curves.ts';
import { caseStrokes, sharedStart } from '../../report/run/sections/shared.ts';
import { metricsTable, resultTables } from '../../report/run/tables.ts';
import { Choice, choicesOf } from '../parts/fields.tsx';
import { Icon } from '../parts/icon.tsx';
import { Printed } from '../parts/printed.tsx';
import { useSettled } from '../parts/settled.ts';
import { pin, shelf } from '../state/shelf.ts';
import { usePart } from '../state/store.ts';
import { work } from '../state/work.ts';
import { CurveFigure } from './curve-figure.tsx';
import { inFocus, run } from '../state/run.ts';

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
  const [pinned, isLog] = [usePart(shelf, 'pinned'), usePart(work, 'isLog')];
  const planned = usePart(run, 'planned');
  const each = inFocus(cases, usePart(run, 'focus')) as CaseResult;
  const before = pinned && inFocus(pinned, each.name);
  const [compared, setCompared] = useState<string>();
  const isSeveral = planned.length > 1;
  const [sets, pinnedSets] = [
    useMemo(() => curveSetsOf(each), [each]),
    useMemo(() => before && curveSetsOf(before), [before]),
  ];
  const overlaid = useMemo(
    () => (isSeveral ? overlays(cases, run.value.planned.slice(0, MOST_CASES)) : []),
    [cases, isSeveral],
  );
  const pinnedOverlaid = useMemo(() => (pinned && isSeveral ? overlaysOf(pinned) : []), [pinned, isSeveral]);
  const infectious = each.description.transitions.flatMap(({ by }) => by).at(-1);
  const overlay =
    overlaid.find(({ title }) => title === (compared ?? `People in ${infectious}`)) ?? overlaid.at(0);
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
            label="Case"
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
          onClick={() => pin(pinned ? undefined : cases)}
        >
          <Icon name="pin" /> {pinned ? 'Unpin' : 'Pin this run'}
        </button>
      </div>
      <div class="charts">
        {overlay ? (
          <CurveFigure
            set={overlay}
            pinned={pinnedOverlaid.find(({ title }) => title === overlay.title)}
            start={sharedStart(cases)}
            isLog={isLog}
          />
        ) : (
          sets[1] && <CurveFigure set={sets[1]} pinned={pinnedSets?.[1]} start={start} isLog={isLog} />
        )}
        <CurveFigure set={sets[0]} pinned={pinnedSets?.[0]} start={start} isLog={isLog} />
      </div>
      {isSeveral && <h2 class="caption">{each.name}</h2>}
      <Tiles each={each} before={before} />
      {planned.length > MOST_CASES && (
        <p>These are the first {MOST_CASES} cases. The report and the downloads hold all of them.</p>
      )}
      <Tables cases={useSettled(cases, TABLES_MILLISECONDS)} />
    </>
  );
}

function Tables({ cases }: { cases: readonly CaseResult[] }): JSX.Element {
  const sections = useMemo(() => {
    // Some tables have nothing in them until the run is complete.
    const filled = resultTables(cases).filter(({ rows }) =>
      rows.some(([, ...cells]) => cells.some(({ text }) => text)),
    );
    return markup`${filled.map((table) => markup`<section><h2>${table.title}</h2>${htmlTable(table)}</section>`)}`;
  }, [cases]);
  return (
    <div class="sections">
      <Printed markup={sections} />
    </div>
  );
}

/** A figure that is read at a glance. The table has all its digits. */
function briefly(text: string): string {
  return /^[\d,]+\.\d+$/.test(text) ? formatNumber(Number(text.replaceAll(',', '')), 3) : text;
}

function Tiles({ each, before }: { each: CaseResult; before: CaseResult | undefined }): JSX.Element {
  const earlier = before ? metricsTable([before]).rows : [];
  return (
    <dl class="tiles">
      {metricsTable([each])
        .rows.slice(0, MOST_TILES)
        .map(([label, { text, detail }]) => {
          const pinned = earlier.find(([other]) => other.text === label.text)?.[1].text;
          return (
            <div key={label.text} title={label.detail}>
              <dt>{label.text.replaceAll('_', ' ')}</dt>
              <dd>
                <b>{briefly(text)}</b>
                {detail && <small>{detail}</small>}
                {pinned && <small class="pinned">pinned: {briefly(pinned)}</small>}
              </dd>
            </div>
          );
        })}
    </dl>
  );
}
