import { formatDuration, formatNumber } from '../base/format.ts';
import type { Progress } from '../ensemble/ensemble.ts';

/** Loads the bar only for a terminal, which spares a script the time. */
const bars = process.stderr.isTTY ? await import('cli-progress') : undefined;

const SECONDS_BETWEEN_LINES = 10;

/** A bar on a terminal; elsewhere, such as in a log, a line now and then. */
export function progressDisplay(): { update: (progress: Progress) => void; stop: () => void } {
  const bar = bars
    ? new bars.SingleBar({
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

/** For work of unknown length: one line that says what is going on. */
export function statusDisplay(): { update: (status: string) => void; stop: () => void } {
  const { stderr } = process;
  const show = (text: string): void => void (stderr.isTTY && stderr.write(`\r${text}\u001b[K`));
  let printedAt = performance.now();
  return {
    update: (status) => {
      show(status);
      if (stderr.isTTY || performance.now() - printedAt < 1000 * SECONDS_BETWEEN_LINES) return;
      printedAt = performance.now();
      console.error(status);
    },
    stop: () => show(''),
  };
}
