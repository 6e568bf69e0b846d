import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { Slider } from '../parts/fields.tsx';
import { Icon } from '../parts/icon.tsx';
import { dayText } from '../parts/days.ts';

const FILM_MILLISECONDS = 14_000;
const FRAME_MILLISECONDS = { least: 60, most: 300 };

/** The day in view among `days`, which rise, and the controls that move it. It plays once by itself. */
export function usePlayer(
  days: readonly number[],
  start: string | undefined,
): { day: number; controls: JSX.Element } {
  const [wanted, setDay] = useState(0);
  const [isWanted, setPlaying] = useState(() => !matchMedia('(prefers-reduced-motion: reduce)').matches);
  const position = useMemo(
    () =>
      Math.max(
        0,
        days.findLastIndex((each) => each <= wanted),
      ),
    [days, wanted],
  );
  const last = days.length - 1;
  const isPlaying = isWanted && position < last;
  useLayoutEffect(() => {
    if (!isPlaying) return setPlaying(false);
    const pause = Math.max(
      FRAME_MILLISECONDS.least,
      Math.min(FRAME_MILLISECONDS.most, FILM_MILLISECONDS / last),
    );
    const stride = Math.max(1, Math.round((pause * last) / FILM_MILLISECONDS));
    const timer = setTimeout(() => setDay(days[Math.min(last, position + stride)]), pause);
    return () => clearTimeout(timer);
  }, [isPlaying, position, last]);
  const toggle = (): void => {
    if (position === last) setDay(0);
    setPlaying(!isPlaying);
  };
  const scrub = (to: number): void => {
    setPlaying(false);
    setDay(to);
  };
  const day = days[position];
  const controls = (
    <div class="player">
      <button class="primary" aria-label={isPlaying ? 'Pause' : 'Play'} onClick={toggle}>
        <Icon name={isPlaying ? 'pause' : 'play'} />
      </button>
      <Slider label="Day" stops={days} value={day} text={dayText(day, start)} onChange={scrub} />
      <b>{dayText(day, start)}</b>
    </div>
  );
  return { day, controls };
}
