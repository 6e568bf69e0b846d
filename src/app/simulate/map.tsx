import type { JSX } from 'preact';
import { useCallback, useMemo, useState } from 'preact/hooks';
import { countOf } from '../../base/format.ts';
import type { CaseResult, MapFrames } from '../../ensemble/result.ts';
import { mappedCases } from '../../report/maps/animation.ts';
import { infectionMap, populationMap } from '../../report/maps/charts.ts';
import type { Ramp } from '../../report/maps/raster.ts';
import { hasSpread, titleFor } from '../../report/run/sections/shared.ts';
import { Figure } from '../parts/figure.tsx';
import { usePart } from '../state/store.ts';
import { dayText } from '../parts/days.ts';
import { usePlayer } from './player.tsx';
import { run } from '../state/run.ts';

const PIXELS_AROUND_MAP = 490;

export function MapView(): JSX.Element {
  const cases = usePart(run, 'cases');
  const [showsPeople, setShowsPeople] = useState(false);
  const { pages, ramp, days } = useMemo(() => {
    const { mapped, ramp } = mappedCases(cases);
    const frameDays = new Set(mapped.flatMap(({ map }) => map.frames.map(({ day }) => day)));
    return { pages: mapped, ramp, days: [...frameDays].sort((a, b) => a - b) };
  }, [cases]);
  const { day, controls } = usePlayer(days, pages.at(0)?.each.description.start);
  return (
    <>
      <div class="toolbar">
        <label class="switch">
          <input type="checkbox" checked={showsPeople} onChange={() => setShowsPeople(!showsPeople)} /> Show
          where people live
        </label>
      </div>
      {controls}
      <div class="charts">
        {pages.map((page) => (
          <Sheet key={page.each.name} {...page} ramp={ramp} day={showsPeople ? undefined : day} />
        ))}
      </div>
      {pages.some(({ each }) => hasSpread(each)) && <p>Maps of infection show the first replicate.</p>}
    </>
  );
}

/** The infected on a day, or without one the population. */
function Sheet({
  each,
  map,
  ramp,
  day,
}: {
  each: CaseResult;
  map: MapFrames;
  ramp: Ramp;
  day: number | undefined;
}): JSX.Element {
  const draw = useCallback(
    (width: number) => {
      // The map, its scale and the player should be in view together.
      const tallest = Math.max(240, Math.min(420, innerHeight - PIXELS_AROUND_MAP));
      if (day === undefined) return populationMap(titleFor('Population', each), map, width, tallest);
      const frame = map.frames.findLast((other) => other.day <= day) ?? map.frames[0];
      const infected = countOf(
        Math.round(frame.infected.reduce((total, count) => total + count, 0)),
        'person',
        'people',
      );
      const note = `${dayText(frame.day, each.description.start)}: ${infected} infected.`;
      return infectionMap(titleFor('Infection', each), map, ramp, frame.infected, { width, tallest, note });
    },
    [map, ramp, day],
  );
  return <Figure draw={draw} />;
}
