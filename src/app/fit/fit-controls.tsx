import type { JSX } from 'preact';
import { optionsIn } from '../../base/options.ts';
import { READ_OPTIONS } from '../../data/series/options.ts';
import { EPOCHS_OPTIONS, MODEL_OPTIONS, RATES_OPTIONS, RT_OPTIONS } from '../../fit/options.ts';
import { FIRST_FIT, SIMULATED_CASES } from '../state/examples.ts';
import { Box, Choice, type Choices, choicesOf, Field, Removable } from '../parts/fields.tsx';
import { FilePicker } from '../intake/intake.tsx';
import { Group } from '../parts/side.tsx';
import { usePart } from '../state/store.ts';
import { changeFit, work } from '../state/work.ts';
import type { FitReply } from '../workers/jobs/fit.ts';
import type { FitSettings } from '../workers/requests.ts';
import { EpochControls } from './epoch-controls.tsx';

export const METHODS: Record<FitSettings['method'], string> = {
  epochs: 'R0 by epoch',
  rates: 'Random daily rates',
  rt: 'Rt by Cori’s method',
  model: 'Scenario parameters',
};

/** Epochs that were set by hand are for one series and one window. */
const KEEPS_EPOCHS = ['population', 'infectiousDays'];

function setField(name: string, value: string): void {
  const { fields, byHand } = work.value.fit;
  changeFit({
    fields: { ...fields, [name]: value || undefined },
    byHand: KEEPS_EPOCHS.includes(name) ? byHand : undefined,
  });
}

function TextOption({ name, label, usual }: { name: string; label: string; usual?: string }): JSX.Element {
  const value = usePart(work, 'fit').fields[name] ?? '';
  return (
    <Field
      label={label}
      room="wide"
      input={(id) => (
        <Box id={id} value={value} placeholder={usual} onCommit={(typed) => setField(name, typed)} />
      )}
    />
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

const METHOD_OPTIONS = { epochs: EPOCHS_OPTIONS, rates: RATES_OPTIONS, rt: RT_OPTIONS, model: MODEL_OPTIONS };
/** The options that have controls of their own design. */
const OWN_CONTROLS = ['place', 'population', 'from', 'to', 'breaks', 'r0', 'serialInterval', 'observe'];
const COLUMNS_OF_COUNTS = ['column', 'deathsColumn', 'recoveredColumn'];

/** A control for each option of a schema. */
function OptionControls({
  of,
  columns,
}: {
  of: Parameters<typeof optionsIn>[0];
  columns: Choices;
}): JSX.Element {
  const controls = optionsIn(of).map(({ key, name, label, usual, example, choices, words = {} }) => {
    if (OWN_CONTROLS.includes(key)) return null;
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
    const props = { key, name, label, usual: shown };
    return offered ? <Picked {...props} choices={offered} /> : <TextOption {...props} />;
  });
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
      <Group title="Cases">
        {cases.map((file) => (
          <div key={file} class="card">
            <strong>{file}</strong>
            <small>{notes.find((each) => each.file === file)?.notes.join('; ')}</small>
          </div>
        ))}
        <div class="buttons">
          <FilePicker as="cases">Case files…</FilePicker>
          {!cases.includes(SIMULATED_CASES) && (
            <button onClick={() => work.set({ fit: FIRST_FIT })}>Simulated data</button>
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
        {method !== 'rt' && (
          <TextOption
            name="population"
            label="Population"
            usual={method === 'model' ? 'As in the scenario' : 'From the files'}
          />
        )}
        <TextOption name="from" label="From" usual="The first date" />
        <TextOption name="to" label="To" usual="The last date" />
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
      <Group title="Method">
        <Choice
          label="Estimate"
          value={method}
          choices={Object.entries(METHODS)}
          onChange={(chosen) => changeFit({ method: chosen as typeof method })}
        />
        {method === 'rt' && (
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
