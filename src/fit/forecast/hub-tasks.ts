/** What a hub asks for, from the tasks.json of the hubverse. */
import * as z from 'zod';
import { parseDate } from '../../base/dates.ts';
import { listOf } from '../../base/format.ts';
import { formatPath, InputError, mention, refuse } from '../../base/problem.ts';
import { suggest } from '../../base/suggest.ts';

const values = z
  .array(
    z
      .union([z.string(), z.number(), z.boolean()])
      .nullable()
      .transform((value) => String(value ?? 'NA')),
  )
  .nullish();
const choices = z.object({ required: values, optional: values }).transform(({ required, optional }) => ({
  required: required ?? [],
  all: [...(required ?? []), ...(optional ?? [])],
}));
const bounds = z.object({
  type: z.string().optional(),
  minimum: z.number().optional(),
  maximum: z.number().optional(),
});
const modelTask = z.object({
  task_ids: z.record(z.string(), choices),
  output_type: z.record(
    z.string(),
    z.object({
      output_type_id: choices.nullish(),
      is_required: z.boolean().optional(),
      value: bounds.optional(),
    }),
  ),
  target_metadata: z.array(
    z.object({
      target_id: z.string(),
      target_units: z.string().optional(),
      target_keys: z.record(z.string(), z.string()).nullish(),
      is_step_ahead: z.boolean().optional(),
      time_unit: z.string().optional(),
    }),
  ),
});
const tasksFile = z.object({
  rounds: z.array(
    z.object({
      round_id_from_variable: z.boolean(),
      round_id: z.string(),
      model_tasks: z.array(modelTask),
      submissions_due: z.object({ end: z.union([z.number(), z.string()]) }).optional(),
    }),
  ),
});

export type Choices = z.infer<typeof choices>;

/** One round of one target. */
export interface HubRound {
  /** The reference date, in days since 1970. */
  readonly day: number;
  /** The last day for submissions. */
  readonly due: number;
  /** Every task column of the round, with what this target allows in it. */
  readonly columns: ReadonlyMap<string, Choices>;
  /** The columns that name the reference date and the target, with their values. */
  readonly fixed: Readonly<Record<string, string | undefined>>;
  readonly levels: Choices;
  readonly value: z.infer<typeof bounds>;
  /** What else the hub requires, in words. */
  readonly alsoRequired: readonly string[];
}

export interface HubTarget {
  readonly name: string;
  /** Whether it is a count of new events. */
  readonly isIncidence: boolean;
  /** In order of time. */
  readonly rounds: readonly HubRound[];
}

const NONE: Choices = { required: [], all: [] };

function parsed(text: string): z.infer<typeof tasksFile> {
  const refuseText = (cause: string, path?: string): never => {
    throw new InputError({
      cause,
      fix: "Give the hub's own hub-config/tasks.json.",
      place: { file: mention('hub'), path },
    });
  };
  let content: unknown;
  try {
    content = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    refuseText('this is not JSON');
  }
  const { data, error } = tasksFile.safeParse(content);
  return (
    data ??
    refuseText(
      'this is missing, or is not what the hubverse puts here',
      formatPath(error.issues[0].path as string[]),
    )
  );
}

/** Without a `name`, the only weekly target with quantiles, or the only one whose units suit the data. */
export function readHub(text: string, name: string | undefined, areCounts: boolean): HubTarget {
  const offers = parsed(text).rounds.flatMap((round) =>
    round.model_tasks.flatMap((task) =>
      task.target_metadata
        .filter(
          ({ is_step_ahead, time_unit }) =>
            is_step_ahead && time_unit === 'week' && 'quantile' in task.output_type,
        )
        .map((target) => ({ round, task, target })),
    ),
  );
  const namesOf = (some: typeof offers): string[] => [...new Set(some.map(({ target }) => target.target_id))];
  const names = namesOf(offers);
  if (names.length === 0)
    refuse(
      'the hub has no target with quantiles some weeks ahead',
      `Leave out ${mention('hub')} for a plain file of quantiles.`,
    );
  const isCount = ({ target }: (typeof offers)[number]): boolean =>
    /^counts?$/i.test(target.target_units ?? '');
  const suited = namesOf(offers.filter((offer) => isCount(offer) === areCounts));
  const chosen = name ?? [names, suited].find(({ length }) => length === 1)?.[0];
  if (chosen === undefined)
    refuse(
      'the hub has several targets',
      `Choose with ${mention('target')}: ${listOf(
        names.map((each) => `"${each}"`),
        'or',
      )}.`,
    );
  if (!names.includes(chosen))
    refuse(`the hub has no target "${chosen}" with quantiles some weeks ahead`, suggest(chosen, names));
  const rounds = offers
    .filter(({ target }) => target.target_id === chosen)
    .flatMap(({ round, task, target }) => {
      const keys = target.target_keys ?? {};
      const named = ['reference_date', 'origin_date'].find((column) => column in task.task_ids);
      const dateColumn = round.round_id_from_variable ? round.round_id : named;
      const all = round.model_tasks.flatMap(({ task_ids }) => Object.keys(task_ids));
      const columns = new Map(all.map((column) => [column, task.task_ids[column] ?? NONE]));
      const alsoRequired = [
        ...Object.entries(task.output_type)
          .filter(
            ([type, { is_required, output_type_id }]) =>
              type !== 'quantile' && (is_required ?? output_type_id?.required.length),
          )
          .map(([type]) => `the output type "${type}"`),
        ...round.model_tasks
          .flatMap(({ task_ids }) =>
            Object.entries(keys).flatMap(([key, own]) =>
              (task_ids[key] ?? NONE).required.filter((each) => each !== own),
            ),
          )
          .map((other) => `the target "${other}"`),
      ];
      const { output_type_id: levels, value = {} } = task.output_type.quantile;
      const end = round.submissions_due?.end ?? 0;
      return (columns.get(dateColumn ?? '') ?? NONE).all.flatMap((date): HubRound[] => {
        const day = parseDate(date);
        if (day === undefined || dateColumn === undefined) return [];
        const due = typeof end === 'number' ? day + end : (parseDate(end) ?? day);
        return [
          {
            day,
            due,
            columns,
            fixed: { ...keys, [dateColumn]: date },
            levels: levels ?? NONE,
            value,
            alsoRequired,
          },
        ];
      });
    });
  if (rounds.length === 0)
    refuse(`the hub lists no reference dates for "${chosen}"`, `Check ${mention('hub')}.`);
  const isIncidence =
    /(^|[ _])inc([ _]|iden)/i.test(chosen) && namesOf(offers.filter(isCount)).includes(chosen);
  return { name: chosen, isIncidence, rounds: rounds.sort((a, b) => a.day - b.day) };
}
