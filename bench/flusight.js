// Replays FluSight's rounds from each week's own snapshot, and prints the hub table of docs/forecasting.md.
// Usage: EPILOOM_TEST_DATA=folder npm run bench -- flusight [revisions]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { forecastPlaces, readDataset } from '../dist/fit.js';

function textOf(name) {
  const bytes = readFileSync(join(process.env.EPILOOM_TEST_DATA, 'forecasts', `flusight-${name}`));
  return (name.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
}
const rowsOf = (name) =>
  textOf(name)
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));

const hub = textOf('tasks.json');
const final = new Map(
  rowsOf('admissions-final.csv').map(([date, place, value]) => [`${date} ${place}`, Number(value)]),
);
const theirs = new Map(
  rowsOf('scores.csv.gz').map((row) => [row.slice(0, 4).join(' '), row.slice(4).map(Number)]),
);
const snapshots = new Map();
for (const [asOf, ...row] of rowsOf('admissions-as-of.csv.gz'))
  (snapshots.get(asOf) ?? snapshots.set(asOf, []).get(asOf)).push(row.join());

// A snapshot may leave out the counts that have not changed, which keeps the table of all of them small.
const withRevisions = process.argv[2] === 'revisions';
const [latest, revisions] = [new Map(), ['as_of,date,location,value']];
const seasons = new Map();
for (const [asOf, lines] of snapshots) {
  for (const line of lines) {
    const key = line.slice(0, line.lastIndexOf(','));
    if (latest.get(key) !== line) revisions.push(`${asOf},${line}`);
    latest.set(key, line);
  }
  const content = (withRevisions ? revisions : ['date,location,value', ...lines]).join('\n');
  const dataset = await readDataset(
    [{ name: asOf, content }],
    withRevisions ? { reportColumn: 'as_of' } : {},
  );
  const { columns, rows, reference_date: round } = forecastPlaces(dataset, { hub }).hub;
  const [place, end, level] = ['location', 'target_end_date', 'output_type_id'].map((name) =>
    columns.indexOf(name),
  );
  const season = asOf < '2024-08' ? '2023-24' : '2024-25';
  const scored = seasons.get(season) ?? seasons.set(season, []).get(season);
  for (let first = 0; first < rows.length; first += 23) {
    const task = rows.slice(first, first + 23);
    const observed = final.get(`${task[0][end]} ${task[0][place]}`);
    const [baseline, ensemble] = ['baseline', 'ensemble'].map((model) =>
      theirs.get(`FluSight-${model} ${round} ${task[0][place]} ${task[0][end]}`),
    );
    if (observed === undefined || !baseline || !ensemble) continue;
    const score = (scale) =>
      task.reduce(
        (total, row) =>
          total + (2 / 23) * (scale(observed) - scale(row.at(-1))) * (row[level] - (observed < row.at(-1))),
        0,
      );
    const isHeld = task[1].at(-1) <= observed && observed <= task[21].at(-1);
    scored.push({ own: [score(Number), score(Math.log1p)], baseline, ensemble, isHeld });
  }
}

console.log(
  '| Season | Forecasts | Log counts | The ensemble | Counts | The ensemble | In 95% |\n| --- | --- | --- | --- | --- | --- | --- |',
);
for (const [season, scored] of seasons) {
  const total = (valueOf) => scored.reduce((sum, each) => sum + valueOf(each), 0);
  const relative = [1, 0].flatMap((scale) =>
    ['own', 'ensemble'].map((key) =>
      (total((each) => each[key][scale]) / total((each) => each.baseline[scale])).toFixed(3),
    ),
  );
  const coverage = `${((100 * total((each) => each.isHeld)) / scored.length).toFixed(1)}%`;
  console.log(`| ${[season, scored.length, ...relative, coverage].join(' | ')} |`);
}
