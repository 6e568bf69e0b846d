import { withValues } from '../editing/edit.ts';
import { expectOutline, mapAt } from '../editing/outline.ts';
import { plainNumber } from '../editing/stops.ts';
import type { InterventionTemplate } from '../editing/templates.ts';
import { interventionEdits } from '../editing/variants.ts';
import { dataEndOf } from '../parts/days.ts';
import { tell } from '../state/notice.ts';
import { run, variantInView } from '../state/run.ts';
import { edit, show, UNDO, work } from '../state/work.ts';

const DAYS_PAST_DATA = 60;

/** Adds one to a text, which becomes the scenario's. After a fit it starts where the data end, and the run goes past that. */
export function addIntervention({ name, of }: InterventionTemplate, text = work.value.text): void {
  const outline = expectOutline(text);
  const first = run.value.planned.at(0);
  const start = first && dataEndOf(first, work.value.projection);
  const settings = { ...of(outline, first?.population.size), ...(start !== undefined && { start }) };
  const { edits, variant } = interventionEdits(outline, name, settings, variantInView());
  const notes = variant === undefined ? [] : [`The new variant “${variant}” has it, and the others do not.`];
  if (start !== undefined) {
    notes.push(`It starts on day ${start}, where the data end.`);
    if ((plainNumber(mapAt(outline, 'run').days) ?? Infinity) <= start) {
      edits.push([['run', 'days'], String(start + DAYS_PAST_DATA)]);
      notes.push(`The run now goes ${DAYS_PAST_DATA} days past that.`);
    }
  }
  edit({ text: withValues(text, edits) });
  if (variant !== undefined) show({ focus: variant });
  if (notes.length > 0) tell(notes.join(' '), UNDO);
}
