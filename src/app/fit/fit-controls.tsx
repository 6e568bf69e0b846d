import type { JSX } from 'preact';
import { FIRST_FIT, SIMULATED_CASES } from '../gallery/exhibits.ts';
import { Box, Choice, type Choices, choicesOf, Field, Removable } from '../parts/fields.tsx';
import { FilePicker } from '../parts/intake.tsx';
import { Group } from '../parts/side.tsx';
import type { FitField, FitSettings } from '../state/saved.ts';
import { usePart } from '../state/store.ts';
import { changeFit, work } from '../state/work.ts';
import type { FitReply } from '../workers/jobs/fit.ts';
import { EpochControls } from './epoch-controls.tsx';

export const METHODS: Record<FitSettings['method'], string> = {
  epochs: 'R0 by epoch',
  rates: 'Random daily rates',
  rt: 'Rt by Cori’s method',
  model: 'Scenario parameters',
};

/** Epochs that were set by hand are for one series and one window. */
const KEEPS_EPOCHS: FitField[] = ['population', 'infectiousDays'];

function setField(name: FitField, value: string): void {
  const { fields, byHand } = work.value.fit;
  changeFit({
    fields: { ...fields, [name]: value || undefined },
    byHand: KEEPS_EPOCHS.includes(name) ? byHand : undefined,
  });
}

function Typed({ name, label, usual }: { name: FitField; label: string; usual?: string }): JSX.Element {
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
  usual = 'As inferred',
  choices,
}: {
  name: FitField;
  label: string;
  usual?: string;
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

export function FitControls({ reply }: { reply: FitReply | undefined }): JSX.Element {
  const { method, cases, populations, byHand } = usePart(work, 'fit');
  const hasPopulations = method === 'epochs' || method === 'rates';
  const { places = [], needsPlace, notes = [], columns = {}, epochs } = reply ?? {};
  const names = choicesOf([...new Set(cases.flatMap((file) => columns[file] ?? []))]);
  const column = <Picked name="column" label="Column" choices={names} />;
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
        {method !== 'rt' && (
          <Typed
            name="population"
            label="Population"
            usual={method === 'model' ? 'As in the scenario' : 'From the files'}
          />
        )}
        <Typed name="from" label="From" usual="The first date" />
        <Typed name="to" label="To" usual="The last date" />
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
        {method === 'epochs' && (
          <>
            <Typed name="epochs" label="Epochs" usual={byHand ? 'Set by hand' : 'From the data'} />
            <Typed name="infectiousDays" label="Infectious days" usual="14" />
            <Picked
              name="active"
              label="Active cases"
              usual="Stay that long"
              choices={[['decay', 'Leave at a rate']]}
            />
          </>
        )}
        {method === 'rates' && (
          <Picked
            name="estimator"
            label="Estimator"
            usual="From S and I"
            choices={[['per-capita', 'Per capita, to compare']]}
          />
        )}
        {method === 'rt' && (
          <>
            <Typed name="serialMean" label="Serial interval" usual="Mean, in days" />
            <Typed name="serialSd" label="Its SD" usual="In days" />
            <Typed name="window" label="Window" usual="7" />
          </>
        )}
        {method === 'model' && (
          <>
            {column}
            <Typed name="observes" label="Measures" usual="Such as I, or infection" />
            <Typed name="free" label="Parameters to fit" usual="All that are numbers" />
            <Picked
              name="likelihood"
              label="Likelihood"
              usual="least-squares"
              choices={choicesOf(['poisson', 'negative-binomial'])}
            />
            <Typed name="case" label="Case" usual="The only one" />
          </>
        )}
      </Group>
      {method === 'epochs' && (
        <Group title="Covariates">
          <Covariates columns={columns} />
        </Group>
      )}
      <Group title="If the file is misread" isClosed>
        {method !== 'model' && column}
        <Picked name="counts" label="Counts" choices={choicesOf(['cumulative', 'new', 'level'])} />
        <Picked name="deathsColumn" label="Deaths column" choices={names} />
        <Picked name="recoveredColumn" label="Recovered column" choices={names} />
        <Typed name="dateColumn" label="Date column" usual="As inferred" />
        <Typed name="placeColumn" label="Place column" usual="As inferred" />
        <Picked name="dateOrder" label="Date order" choices={choicesOf(['dmy', 'mdy', 'ymd'])} />
        <Picked name="weeks" label="Weeks" choices={choicesOf(['iso', 'mmwr'])} />
        <Picked name="decimal" label="Decimal" choices={choicesOf(['point', 'comma'])} />
        <Picked name="missing" label="Missing days" usual="Stay missing" choices={choicesOf(['zero'])} />
        <Typed name="encoding" label="Encoding" usual="As inferred" />
        <Typed name="sheet" label="Sheet" usual="All" />
        <Typed name="start" label="Date of the first row" usual="As in the file" />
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
