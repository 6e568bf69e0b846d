import { formatDate } from '../../src/base/dates.ts';
import { FIRST_DAY } from './series.ts';

export const saturday = (week: number) => formatDate(FIRST_DAY + 1 + 7 * week);

/** The tasks.json of a made-up hub. `changes` replace its task columns, and `due` counts from the reference date. */
export function hubOf(changes: Record<string, unknown> = {}, due = -3): string {
  const optional = (values: unknown[]) => ({ required: null, optional: values });
  const dates = Array.from({ length: 30 }, (_, week) => saturday(week));
  const task = {
    task_ids: {
      origin_date: optional(dates.slice(0, 25)),
      target: optional(['admissions']),
      horizon: optional([-1, 0, 1, 2, 3]),
      location: optional(['US', '06', '39']),
      age_group: { required: ['all'], optional: null },
      target_end_date: optional(dates),
      ...changes,
    },
    output_type: {
      quantile: { output_type_id: { required: [0.025, 0.5, 0.525] }, value: { type: 'integer', minimum: 0 } },
    },
    target_metadata: [
      {
        target_id: 'admissions',
        target_keys: { target: 'admissions' },
        is_step_ahead: true,
        time_unit: 'week',
      },
    ],
  };
  const round = { round_id_from_variable: true, round_id: 'origin_date', model_tasks: [task] };
  return JSON.stringify({
    rounds: [{ ...round, submissions_due: { relative_to: 'origin_date', start: -6, end: due } }],
  });
}
