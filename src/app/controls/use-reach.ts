/** Keeps a slider to the values that can run, which depend on the rest of the scenario. */
import { useEffect, useRef } from 'preact/hooks';
import type { Path, Problem } from '../../base/problem.ts';
import { withValue } from '../editing/edit.ts';
import { filesOf } from '../state/attachments.ts';
import { sentence, tell } from '../state/notice.ts';
import { run } from '../state/run.ts';
import { amend, slideTo, work } from '../state/work.ts';
import { ask } from '../workers/use-job.ts';

interface Slide {
  /** The text after the latest move. The rest holds only while that is the scenario. */
  text: string;
  value: number;
  /** A value that ran, if the slider started from one. */
  readonly good: number | undefined;
  limit?: number;
}

/** Gives the function that moves the slider. A move that fails is taken back to the last stop that runs. */
export function useReach(
  path: Path,
  unit: string,
  problem: Problem | undefined,
  range: { current: { stops: number[]; value: number } },
): (to: number) => void {
  const slide = useRef<Slide>(undefined);
  useEffect(() => {
    const failed = slide.current;
    const { text, files } = work.value;
    if (!problem || failed?.good === undefined || failed.text !== text) return;
    const { good, value: bad } = failed;
    const between = range.current.stops.filter((stop) => (stop - good) * (bad - stop) > 0);
    const stops = [good, ...(bad < good ? between.toReversed() : between), bad];
    const values = stops.map((stop) => `${stop}${unit}`);
    void ask('lastRunnable', { text, files: filesOf(files), path, values }).then((position) => {
      if (work.value.text !== text || position < 0) return;
      // If the last can be planned, it failed while it ran, and only the start is known to be good.
      const limit = stops[position === stops.length - 1 ? 0 : position];
      range.current.value = limit;
      amend(withValue(text, path, `${limit}${unit}`));
      slide.current = {
        text: work.value.text,
        value: limit,
        good,
        limit: limit === good ? undefined : limit,
      };
      tell(`The slider stops at ${limit}${unit}, as ${bad}${unit} cannot run. ${sentence(problem.cause)}`);
    }, reportError);
  }, [problem]);
  return (to) => {
    const last = slide.current?.text === work.value.text ? slide.current : undefined;
    const { good, limit } = last ?? { good: run.value.status === 'failed' ? undefined : range.current.value };
    const isBeyond = good !== undefined && limit !== undefined && (to - limit) * (limit - good) > 0;
    const value = (range.current.value = isBeyond ? limit : to);
    slideTo(path, `${value}${unit}`);
    slide.current = { text: work.value.text, value, good, limit };
  };
}
