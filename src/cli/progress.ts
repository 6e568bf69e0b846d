import { SingleBar } from 'cli-progress';
import { formatDuration, formatNumber } from '../base/format.ts';
import type { Progress } from '../ensemble/ensemble.ts';

const SECONDS_BETWEEN_LINES = 10;

/** A bar on a terminal; elsewhere, such as in a log, a line now and then. */
export function progressDisplay(): { update: (progress: Progress) => void; stop: () => void } {
  const bar = process.stderr.isTTY
    ? new SingleBar({
        format: '{bar} {text}',
        barCompleteChar: '█',
        barIncompleteChar: '░',
        barsize: 24,
        clearOnComplete: true,
        linewrap: true,
      })
    : undefined;
  let printedAt = performance.now();
  return {
    update: ({ done, total, secondsLeft }) => {
      const left = secondsLeft === undefined ? '' : `, about ${formatDuration(Math.ceil(secondsLeft))} left`;
      const text = `${formatNumber(done)} of ${formatNumber(total)} replicates${left}`;
      if (bar?.isActive) {
        bar.update(done, { text });
      } else if (bar) {
        bar.start(total, done, { text });
      } else if (performance.now() - printedAt > 1000 * SECONDS_BETWEEN_LINES) {
        printedAt = performance.now();
        console.error(text);
      }
    },
    stop: () => bar?.stop(),
  };
}
