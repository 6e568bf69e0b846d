import type { JSX } from 'preact';
import { useCallback, useMemo, useState } from 'preact/hooks';
import { capitalised, countOf } from '../../base/format.ts';
import { snapshotAt } from '../../ensemble/simulation/network-snapshot.ts';
import { chartOf } from '../../report/charts/chart.ts';
import { compartmentLegend, snapshotPanel } from '../../report/run/sections/transmission.ts';
import { nounOf } from '../../report/run/words.ts';
import { Choice, choicesOf } from '../parts/fields.tsx';
import { Figure } from '../parts/figure.tsx';
import { Outdated } from '../parts/outdated.tsx';
import { ProblemNote } from '../parts/problems.tsx';
import { usePart } from '../state/store.ts';
import { show, work } from '../state/work.ts';
import type { Outbreak } from '../workers/jobs/outbreak.ts';
import { useJob } from '../workers/use-job.ts';
import { CurveFigure } from './curve-figure.tsx';
import { dayText } from '../parts/days.ts';
import { usePlayer } from './player.tsx';
import { run } from '../state/run.ts';

export function NetworkView(): JSX.Element {
  const [request, networks] = [usePart(run, 'request'), usePart(run, 'networks')];
  const { focus = '' } = usePart(work, 'view');
  const name = networks.includes(focus) ? focus : networks[networks.length - 1];
  const [take, setTake] = useState(0);
  const { output, problem, isStale } = useJob(
    'outbreak',
    useMemo(() => request && { ...request, name, take }, [request, name, take]),
  );
  return (
    <>
      <div class="toolbar">
        {networks.length > 1 && (
          <Choice
            label={capitalised(nounOf(run.value.planned))}
            value={name}
            choices={choicesOf(networks)}
            onChange={(chosen) => show({ focus: chosen })}
          />
        )}
        <button onClick={() => setTake(take + 1)}>Another outbreak</button>
      </div>
      {problem && <ProblemNote problem={problem} isPrompt />}
      {!problem && !output && <p class="placeholder tall">Laying out the network…</p>}
      <Outdated isStale={isStale}>
        {output && <Film key={`${output.each.description.seed} ${output.each.name}`} outbreak={output} />}
      </Outdated>
    </>
  );
}

function Film({ outbreak }: { outbreak: Outbreak }): JSX.Element {
  const { each, story, positions, hastened } = outbreak;
  const { start, days, population } = each.description;
  const lastDay = Math.max(1, Math.min(days, Math.ceil(story.changes.at(-4) ?? 0)));
  const { day, controls } = usePlayer(
    useMemo(() => Array.from({ length: lastDay + 1 }, (_, i) => i), [lastDay]),
    start,
  );
  const set = useMemo(() => {
    const counts = each.samples[story.replicate];
    const curves = compartmentLegend(each).map(({ label, colour }) => ({
      label,
      colour,
      values: counts[label].slice(0, lastDay + 1),
    }));
    return { title: 'This outbreak', curves };
  }, [outbreak]);
  const draw = useCallback(
    (width: number) => {
      const legend = compartmentLegend(each);
      const snapshot = snapshotAt(story, population.size, day);
      const counted = legend.map((entry, c) => ({
        ...entry,
        label: `${entry.label}: ${snapshot.compartments.filter((other) => other === c).length}`,
      }));
      const panel = snapshotPanel(story, snapshot, legend, {
        positions,
        width,
        height: Math.round(Math.min(0.9 * width, 400)),
      });
      return chartOf(dayText(day, start), panel, { legend: counted, width });
    },
    [outbreak, day],
  );
  const size = countOf(population.size, 'person', 'people');
  return (
    <>
      {controls}
      <div class="charts film">
        <Figure draw={draw} />
        <div>
          <CurveFigure set={set} start={start}>
            <div class="cursor" style={{ left: `${(100 * day) / lastDay}%` }} />
          </CurveFigure>
          <p>
            {story.isMiniature
              ? `For illustration, the same scenario with ${size}. Its first cases, doses and thresholds are shrunk in proportion.`
              : `All ${size}.`}{' '}
            {hastened.map(
              ({ name, from, to }) =>
                `So small an outbreak is mostly over by day ${from}, so ${name} starts here on day ${to}. `,
            )}
            This is the largest of {each.replicates} outbreaks, with {countOf(story.infections, 'case')}.
            Arrows are routes of infection, and ringed people are isolated.
          </p>
        </div>
      </div>
    </>
  );
}
