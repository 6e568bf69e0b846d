import type { JSX } from 'preact';
import { optionsIn } from '../../base/options.ts';
import { READ_OPTIONS } from '../../data/series/options.ts';
import {
  EPOCHS_OPTIONS,
  FORECAST_OPTIONS,
  INFECTIONS_OPTIONS,
  MODEL_OPTIONS,
  NOWCAST_OPTIONS,
  RATES_OPTIONS,
  RT_OPTIONS,
} from '../../fit/options.ts';
import { openExample } from '../state/documents.ts';
import { SIMULATED_CASES, SIMULATED_FIT } from '../state/examples.ts';
import { Box, Choice, type Choices, choicesOf, Field, Removable } from '../parts/fields.tsx';
import { FilePicker } from '../intake/intake.tsx';
import { Group } from '../parts/side.tsx';
import { sentence } from '../state/notice.ts';
import { usePart } from '../state/store.ts';
import { changeFit, work } from '../state/work.ts';
import type { FitReply } from '../workers/jobs/fit.ts';
import type { FitSettings } from '../workers/requests.ts';
import { EpochControls } from './epoch-controls.tsx';

export const METHODS: Record<FitSettings['method'], string> = {
  epochs: 'R0 by epoch',
  rates: 'Random daily rates',
  rt: 'Rt by Cori’s method',
  infections: 'R by date of infection',
  nowcast: 'Nowcast',
  forecast: 'Forecast',
  model: 'Scenario parameters',
};

function setField(name: string, value: string): void {
  const { fields, byHand, otherPlaces = [] } = work.value.fit;
  const changed = { ...fields, [name]: value || undefined };
  // Asking for a number of epochs is asking for them to be placed.
  if (name !== 'place')
    return changeFit({ fields: changed, byHand: name === 'epochs' && value ? undefined : byHand });
  // A population and epochs belong to one place.
  const { place, population } = fields;
  const own = otherPlaces.find((each) => each.place === changed.place);
  changeFit({
    fields: { ...changed, population: own?.population },
    byHand: own?.byHand,
    otherPlaces: [...otherPlaces.filter((each) => each !== own), { place, population, byHand }],
  });
}

function TextOption(props: { name: string; label: string; usual?: string; hint?: string }): JSX.Element {
  const { name, label, usual, hint } = props;
  const value = usePart(work, 'fit').fields[name] ?? '';
  return (
    <Field
      label={label}
      room="wide"
      input={(id) => (
        <Box id={id} value={value} placeholder={usual} onCommit={(typed) => setField(name, typed)} />
      )}
    >
      {hint && <small>{hint}</small>}
    </Field>
  );
}

function Picked({
  name,
  label,
  usual,
  choices,
}: {
  name: string;
  label: string;
  usual: string;
  choices: Choices;
}): JSX.Element {
  const value = usePart(work, 'fit').fields[name] ?? '';
  return (
    <Choice
      label={label}
      value={value}
      choices={[['', usual], ...choices]}
      onChange={(chosen) => setField(name, chosen)}
    />
  );
}

const METHOD_OPTIONS = {
  epochs: EPOCHS_OPTIONS,
  rates: RATES_OPTIONS,
  rt: RT_OPTIONS,
  infections: INFECTIONS_OPTIONS,
  nowcast: NOWCAST_OPTIONS,
  forecast: FORECAST_OPTIONS,
  model: MODEL_OPTIONS,
};
/** The options that have controls of their own design. */
const OWN_CONTROLS = ['place', 'population', 'from', 'to', 'breaks', 'r0', 'serialInterval', 'observe'];
const COLUMNS_OF_COUNTS = ['column', 'deathsColumn', 'recoveredColumn', 'imported'];
/** Options that the page calls something else than their flag, or shows an example of. */
const IN_PAGE_WORDS: Record<string, { label?: string; usual?: string } | undefined> = {
  cases: { label: 'Variant' },
  delays: { usual: 'Mean,SD; mean,SD' },
  truncation: { usual: 'Mean,SD' },
};

/** A control for each option of a schema. */
function OptionControls({
  of,
  columns,
}: {
  of: Parameters<typeof optionsIn>[0];
  columns: Choices;
}): JSX.Element {
  const controls = optionsIn(of).map(
    ({ key, name, label, usual, example, choices, value, help, words = {} }) => {
      if (OWN_CONTROLS.includes(key)) return null;
      if (value === '')
        return <Picked key={key} name={name} label={label} usual="No" choices={[['yes', 'Yes']]} />;
      const [first, ...rest] = choices ?? [];
      // The first choice stands for leaving the option out, if that is what it means.
      const isUsual = first !== undefined && [usual, 'default'].includes(first);
      const shown = isUsual
        ? (words[first] ?? first)
        : (example ? `such as ${example}` : (usual ?? 'as inferred')).replace(/^./, (letter) =>
            letter.toUpperCase(),
          );
      const offered = COLUMNS_OF_COUNTS.includes(key)
        ? columns
        : choices && (isUsual ? rest : choices).map((choice) => [choice, words[choice] ?? choice] as const);
      const props = { key, name, label, usual: shown, ...IN_PAGE_WORDS[key] };
      const hint = value === '<mean,sd>' ? sentence(help) : undefined;
      return offered ? <Picked {...props} choices={offered} /> : <TextOption {...props} hint={hint} />;
    },
  );
  return <>{controls}</>;
}

export function FitControls({ reply }: { reply: FitReply | undefined }): JSX.Element {
  const { method, cases, populations, byHand } = usePart(work, 'fit');
  const hasPopulations = method === 'epochs' || method === 'rates';
  const { places = [], needsPlace, notes = [], columns = {}, epochs } = reply ?? {};
  const names = choicesOf([...new Set(cases.flatMap((file) => columns[file] ?? []))]);
  const { column, where, ...reading } = READ_OPTIONS;
  return (
    <>
      <Group title="What to fit">
        <Choice
          label="Estimate"
          value={method}
          choices={Object.entries(METHODS)}
          onChange={(chosen) => changeFit({ method: chosen as typeof method })}
        />
        {cases.map((file) => (
          <div key={file} class="card">
            {cases.length > 1 ? (
              <Removable
                name={file}
                onRemove={() => changeFit({ cases: cases.filter((each) => each !== file) })}
              />
            ) : (
              <strong>{file}</strong>
            )}
            <small>{notes.find((each) => each.file === file)?.notes.join('; ')}</small>
          </div>
        ))}
        <div class="buttons">
          <FilePicker as="cases">Case files…</FilePicker>
          {!cases.includes(SIMULATED_CASES) && (
            <button onClick={() => openExample(SIMULATED_FIT)}>Simulated data</button>
          )}
          {hasPopulations && <FilePicker as="populations">Table of populations…</FilePicker>}
        </div>
        {hasPopulations && populations !== undefined && (
          <Removable name={populations} onRemove={() => changeFit({ populations: undefined })} />
        )}
        {(needsPlace || places.length > 1) && (
          <Picked
            name="place"
            label="Place"
            usual={needsPlace ? 'Choose…' : 'The file’s own total'}
            choices={[
              ...choicesOf(places.toSorted()),
              ...(needsPlace ? [['total', 'All together'] as const] : []),
            ]}
          />
        )}
        <OptionControls of={{ where }} columns={names} />
        {(hasPopulations || method === 'model') && (
          <TextOption
            name="population"
            label="Population"
            usual={method === 'model' ? 'As in the scenario' : 'From the files'}
          />
        )}
        <TextOption name="from" label="From" usual="The first date" />
        <TextOption name="to" label="To" usual="The last date" />
      </Group>
      <Group title="Method">
        {(method === 'rt' || method === 'infections') && (
          <>
            <TextOption name="serialMean" label="Serial interval" usual="Mean, in days" />
            <TextOption name="serialSd" label="Its SD" usual="In days" />
          </>
        )}
        {method === 'model' && (
          <TextOption name="observes" label="Measures" usual="Such as I, or infection" />
        )}
        <OptionControls
          of={{ ...(method === 'model' && { column }), ...METHOD_OPTIONS[method] }}
          columns={names}
        />
      </Group>
      {method === 'epochs' && (epochs ?? byHand) && (
        <Group title="Epochs">
          {epochs ? (
            <EpochControls fit={epochs} byHand={byHand} />
          ) : (
            <button onClick={() => changeFit({ byHand: undefined })}>Find the epochs again</button>
          )}
        </Group>
      )}
      {method === 'epochs' && (
        <Group title="Covariates">
          <Covariates columns={columns} />
        </Group>
      )}
      <Group title="If the file is misread" isClosed>
        <OptionControls of={{ ...(method !== 'model' && { column }), ...reading }} columns={names} />
      </Group>
    </>
  );
}

function Covariates({ columns }: { columns: FitReply['columns'] }): JSX.Element {
  const { covariates } = usePart(work, 'fit');
  const offered = Object.entries(columns).flatMap(([file, names]) =>
    names
      .filter((column) => !covariates.some((each) => each.file === file && each.column === column))
      .map((column) => ({ file, column })),
  );
  const add = (position: string): void => {
    const chosen = offered[Number(position)];
    changeFit({
      covariates: [
        ...covariates.filter(({ file, column }) => file !== chosen.file || column !== undefined),
        chosen,
      ],
    });
  };
  return (
    <>
      {covariates.map(({ file, column }, i) => (
        <Removable
          key={i}
          name={column ?? file}
          onRemove={() => changeFit({ covariates: covariates.toSpliced(i, 1) })}
        />
      ))}
      <Choice
        label="Add a column"
        value=""
        choices={[
          ['', 'Choose…'],
          ...offered.map(({ file, column }, i) => [String(i), `${column} (${file})`] as const),
        ]}
        onChange={add}
      />
      <div class="buttons">
        <FilePicker as="covariates">Covariate files…</FilePicker>
      </div>
    </>
  );
}
