/** Opens a fit as a scenario, which goes on saying where the data end and what is in doubt. */
import { formatFixed } from '../../base/format.ts';
import { whenText } from '../../report/fit/parts.ts';
import { create } from '../state/documents.ts';
import { sentence, tell } from '../state/notice.ts';
import { work } from '../state/work.ts';
import type { FitReply } from '../workers/jobs/fit.ts';
import { numberOf } from '../editing/schedule.ts';

/** An R0 from fewer days than this says little about what comes next. */
const LEAST_DAYS = 21;

function doubtsOf({ epochs: fit, fitWarnings = [] }: FitReply): string[] {
  const own = fitWarnings.map(({ cause }) => sentence(cause));
  const last = fit?.epochs.at(-1);
  if (!last) return own;
  const days = numberOf(last.end) - numberOf(last.start) + 1;
  const subject = `The last R0, ${formatFixed(last.r0, 2)} from ${whenText(last.start)},`;
  const advice = 'End the fit earlier with “To”, or set that R0 yourself.';
  if (last.has_dump)
    return [`${subject} may describe a batch dump of reports, and not infections. ${advice}`, ...own];
  return days < LEAST_DAYS ? [`${subject} rests on ${days} days of data. ${advice}`, ...own] : own;
}

export function continueFrom(reply: FitReply): void {
  const { scenario = '', dataEnd = 0 } = reply;
  const { files, fit } = work.value;
  const doubts = doubtsOf(reply);
  const remarks = [`The data end on ${whenText(dataEnd)}.`, ...doubts];
  const text = `${remarks.map((line) => `# ${line.replace(/\s+/g, ' ')}\n`).join('')}${scenario}`;
  create({ text, files, fit, projection: { dataEnd, doubts } });
  tell('This is a new document. To go on past the data, raise Days under Run.');
}
