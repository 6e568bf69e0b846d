import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import type { Problem } from '../src/index.ts';
import { SAMPLES } from './data/network/samples.ts';
import { hubOf, saturday } from './fit/hub.ts';
import { damaged } from './support/damage.ts';

/** EPILOOM_FUZZ=50 tries fifty times as many inputs. Checkpoints have a test of their own. */
const EFFORT = Number(process.env.EPILOOM_FUZZ ?? 1);
/** Far beyond what any of these inputs takes, on any machine. */
const SECONDS_TO_HANG = 40;

type Input =
  | { scenario: string; files?: Record<string, Uint8Array | string> }
  | { table: Uint8Array | string; task?: 'nowcast' | 'forecastPlaces'; options?: object };

let reader: ChildProcess | undefined;
afterAll(() => reader?.kill('SIGKILL'));

async function outcomeOf(input: Input): Promise<{ problem?: Problem; crash?: string }> {
  const options = {
    serialization: 'advanced',
    execArgv: ['--max-old-space-size=1000'],
    stdio: 'ignore',
  } as const;
  const child = (reader ??= fork(new URL('./support/try-input.js', import.meta.url), options));
  const onExit = () => child.emit('message', { crash: 'It hung or ran out of memory.' });
  const watchdog = setTimeout(() => child.kill('SIGKILL'), 1000 * SECONDS_TO_HANG);
  child.once('exit', onExit).send(input);
  const [outcome] = await once(child, 'message');
  clearTimeout(watchdog);
  child.off('exit', onExit);
  if (child.signalCode ?? child.exitCode) reader = undefined;
  return outcome;
}

/** The sample must be accepted, and each damaged copy accepted or refused with a place and a fix. */
async function survives(sample: string | Uint8Array, count: number, inputOf: (bytes: Buffer) => Input) {
  expect(await outcomeOf(inputOf(Buffer.from(sample)))).toEqual({});
  const faults = new Map<string, string>();
  let refused = 0;
  for (const bytes of fc.sample(damaged(sample), { seed: 1, numRuns: count * EFFORT })) {
    const input = inputOf(bytes);
    const { problem, crash } = await outcomeOf(input);
    // What a method cannot do with data that are well formed lies in an option, or in the hub.
    const isOfTask = 'task' in input && /the option "|the hub/.test(`${problem?.cause} ${problem?.fix}`);
    const isLocated =
      problem?.fix && (problem.place?.line ?? problem.place?.file ?? problem.place?.path ?? isOfTask);
    const fault = crash ?? (problem && !isLocated ? `No place or no fix: ${problem.cause}` : undefined);
    if (fault) faults.set(fault.slice(0, 300), bytes.toString());
    if (problem) refused++;
  }
  expect(Object.fromEntries(faults)).toEqual({});
  expect(refused).toBeGreaterThan(0);
}

const withPopulation = (population: string, more = '') => `parameters: {beta: 0.3, gamma: 0.2${more}}
model: sir
population: ${population}
initial: {I: 1}
run: {days: 5, start: 2021-03-01}`;

const SCENARIOS = {
  counts: `version: 1
parameters:
  r0: {steps: {0: 2.5, 2021-03-04: 0.9}}
  ifr: {per_group: {young: 0.01, old: 0.2}}
  wane: {distribution: gamma, mean: 0.01, sd: 0.002, every: day}
model:
  compartments: [S, E, I, R, D]
  dead: [D]
  transitions:
    infection: {from: S, to: E, by: {E: 0.5, I: 1}, r0: r0}
    onset: {from: E, to: I, after: {distribution: lognormal, mean: 3, sd: 1}, stages: 3}
    exit: {from: I, to: {R: 1 - ifr, D: ifr}, daily_probability: 0.2}
    waning: {from: R, to: S, rate: wane}
    birth: {to: S, rate: 0.5}
population: {type: groups, sizes: {young: 60, old: 40}, contacts: [[3, 1], [1.5, 2]]}
initial: {I: {in: young, count: 3}, R: 10%}
interventions:
  shut: {type: scale, transition: infection, factor: 0.5, when: I > 5, until: I < 2}
  jab: {type: move, from: S, to: R, per_day: 2, start: 1, duration: 3, in: old}
run: {engine: binomial, step: 0.5, days: 6, seed: 7, start: 2021-03-01, horizons: [3]}
metrics: {top: peak(I), late: {value: 'at(R, 4)', when: total(infection) > 2}}
variants: {base: {}, smooth: {run.engine: ode}, exact: {run.engine: exact}}`,
  dimensions: `parameters: {r0: {per_group: {u: 2, v: 3}}, care: {steps: {0: 1, 4: 0.5}, interpolate: true}}
model:
  compartments: [S, I, R]
  quantities: {W: {initial: 0, change: 0.1 * (I - W)}}
  transitions:
    infection: {from: [S, R], to: I, by: I, r0: r0 * care}
    recovery: {from: I, to: R, rate: 0.25}
    birth: {to: S, in: young, rate: 1}
population:
  type: crossed
  size: 400
  dimensions:
    age: {sizes: {young: 1, old: 2}, contacts: {home: [[1, 2], [1, 2]], school: [[4, 0], [0, 0]]}, ageing: 900}
    strain: {strains: [u, v], cross_immunity: 0.6, memory: latest}
initial: {I: [{in: u, count: 3}, {in: [v, old], count: 1}]}
interventions: {shut: {type: scale, transition: infection, in: school, factor: 0, start: 2}}
run: {days: 5}
metrics: {old: 'total(infection["old"])', cost: 'discounted(20 * integral(I), 0.03)'}
economics: {cost: cost, loss: old, threshold: 50}
variants: {a: {}, b: {care: 0.8}}`,
  networks: `parameters: &rates {beta: 0.3, gamma: 0.2}
model: sir
population: {type: network, size: 36, graph: {type: erdos_renyi, mean_degree: 4}}
initial: {I: 2}
interventions:
  home: {type: isolate, who: I, daily_probability: 0.3, days: 2}
  calls: {type: trace, probability: 0.8, delay: 1, days: 3}
  jab: {type: move, from: S, to: R, count: 3, order: degree}
run: {days: 5, record: [tree, at_risk, graph]}
variants:
  a: {parameters: *rates, run.engine: binomial}
  b: {population.graph: {type: watts_strogatz, mean_degree: 4, rewiring: 0.1}}
  c: {population.graph: {type: configuration, degree: {distribution: zeta, exponent: 2, cutoff: 9}}}
  d: {population.graph: {type: regular, degree: 3, fixed: true}}`,
  responses: `parameters: {beta: 0.3, gamma: 0.2, keen: {distribution: beta, a: 2, b: 1, every: person}}
model: sir
population:
  type: network
  size: 36
  dimensions: {age: {sizes: {young: 1, old: 2}}, dose: {labels: [none, one]}}
  graph: {type: layers, layers: {home: {type: households, size: 3, headed_by: old},
    love: {type: partnerships, mean_degree: 0.5, max_degree: 2, duration: 4, in: old}}}
initial: {I: 4}
interventions:
  swab: {type: test, who: [S, I], rate: 0.5, sensitivity: 0.8, specificity: 0.9, delay: 1, per_day: 5}
  calls: {type: trace, following: swab, look_back: 2, adherence: keen, days: 3, per_day: 2}
  ring: {type: move, contacts_of: swab, rings: 2, from: S, becomes: one, probability: 0.9, delay: 2}
run: {days: 5, start: 2021-03-01, record: [line_list]}
variants: {exact: {}, daily: {run.engine: binomial}}`,
  places: `parameters: {beta: 0.3, gamma: 0.2}
model: sir
population:
  {type: grid, rows: 4, columns: 5, size: 900, density: {type: gaussian, sd: 3},
   spread: {type: gaussian, sd: 2, count: 3, home: 0.9, away: 0.1, threshold: 1}}
initial: {I: {at: [[1, 2]], share: 0.5}}
run: {engine: euler, days: 4, record: [cells], snapshot_every: 2}
sweep: {gamma: [0.2, 0.3]}
variants:
  grid: {}
  towns:
    population: {type: patches, sizes: {a: 100, b: 50}, travel: [[a, b, 10]], time_away: 0.3}
    initial: {I: 2}
    run.record: []`,
};

test.for(Object.entries(SCENARIOS))(
  'a damaged scenario of %s gives a result or a located error',
  ([, sample]) => survives(sample, 80, (bytes) => ({ scenario: bytes.toString() })),
);

test.for([
  ['rate', 'max(0, gamma * (1 + 0.5 * sin(2 * pi * t / 365))) + (I["a"] > 3 && t < 2 ? 1e-2 : 0) / N^2'],
  ['metric', 'peak(I + R) / N - at(I["a"], 2) * first_day(I >= 2 || t > 3) + total(recovery) ^ -0.5'],
])('a damaged expression for a %s gives a result or a located error', ([role, sample]) =>
  survives(sample, 100, (bytes) => {
    const key = role === 'rate' ? 'model.transitions.recovery.rate' : 'metrics.x';
    const scenario = withPopulation('{type: patches, sizes: {a: 50, b: 20}}');
    return { scenario: `${scenario}\nvariants: {a: {${key}: ${JSON.stringify(bytes.toString())}}}` };
  }),
);

const EDGES = '# contacts\nsource,target,weight\nann,bo,2\n"cy, jr",bo,0.5\nann,dee,1\n4,5,3\n';
const network = (keys = '') => withPopulation(`{type: network, graph: {file: f${keys}}}`);
const observing = (entry: string, population = '{type: mixed, size: 50}') =>
  `${withPopulation(population)}\ncalibrate: {data: f, observe: {seen: {${entry}}}}`;
const DRAWS = '.chain,.draw,beta,w[1],w[2]\n1,1,0.31,1.1,0.9\n1,2,2.5e-1,0.8,0.75\n';
const HISTORIES =
  '{"version":1,"day":3,"legs":[1,3],"seed":1,"rows":[{"seeds":[5,81],"check":51.2},{"seeds":[7,2],"check":50.4}]}';
const drawing = (keys: string) =>
  `${withPopulation('{type: mixed, size: 50}', ', w: {random_walk: 1, sd: 0.1, every: 2}').replace('0.2', '0.2 * w').replace('days: 5', 'engine: binomial, days: 5')}\n${keys}`;
const square = '[[[0, 0], [1, 0], [1, 1], [0, 0]]]';
const place = (name: string) =>
  `{"type": "Feature", "properties": {"name": "${name}", "population": 50}, "geometry": {"type": "Polygon", "coordinates": ${square}}}`;

// prettier-ignore
test.for<[string, string | Uint8Array, string]>([
  ['edge list', EDGES, network(', weight: weight')],
  ['packed edge list', gzipSync(EDGES), network()],
  ['list of timed contacts', 't\ti\tj\n20\t1\t2\n40\t1\t2\n60\t2\t3\n90000\t3\t4\n', network(', timed: replay')],
  ...Object.entries(SAMPLES).map(([format, text]): [string, string, string] => [`${format} file`, text, network()]),
  ['file of a layer', EDGES, withPopulation('{type: network, graph: {type: layers, layers: {a: {file: f, weight_column: weight}, b: {file: edges}, c: {type: households, size: 2}}}}')],
  ['table of nodes', 'id,age,job\nann,old,1\nbo,young,2\n"cy, jr",old,1\ndee,young,\n4,old,2\n', withPopulation('{type: network, dimensions: {age: {}, work: {column: job}}, graph: {type: layers, layers: {a: {file: edges, attributes: f}, b: {type: households, size: 2, by: age}}}}')],
  ['table of sizes', 'place;population\na;1.200,5\nb;300\n', withPopulation('{type: patches, sizes: {file: f}}')],
  ['map of places', `{"type": "FeatureCollection", "features": [${place('a')}, ${place('b')}]}`, withPopulation('{type: patches, sizes: {file: f}}')],
  ['contact matrix', ',a,b\na,3,1\nb,1.5,2\n', withPopulation('{type: groups, sizes: {a: 60, b: 40}, contacts: {file: f}}')],
  ['table of travel', 'origin,destination,people\na,b,10\nb,a,5\n', withPopulation('{type: patches, sizes: {a: 60, b: 40}, travel: {file: f}}')],
  ['raster', 'ncols 3\nnrows 2\nxllcorner 10\nyllcorner 50\ncellsize 0.5\nNODATA_value -9999\n5 9 -9999\n0 20 7\n', withPopulation('{type: grid, density: {file: f}}')],
  ['table of rates', 'date,x\n2021-03-01,0.5\n2021-03-03,0.7\n2021-03-09,1\n', withPopulation('{type: mixed, size: 50}', ', x: {file: f, column: x}').replace('0.3', 'x')],
  ['joint table of sizes', 'age,town,people\n0-17,a,20\n0-17,b,30\n18+,a,50\n18+,b,40\n', withPopulation('{type: crossed, sizes: f, dimensions: {age: {}, town: {}}}')],
  ['contact matrix by bands', ',0-9,10-29,30+\n0-9,3,1,2\n10-29,1,4,2\n30+,0.5,1,3\n', withPopulation('{type: groups, sizes: {0-17: 60, 18+: 140}, contacts: {file: f, bands: labels}, reciprocal: true}')],
  ['table of doses', 'date,age,doses\n2021-03-02,a,5\n2021-03-02,b,1\n2021-03-04,a,3\n', `${withPopulation('{type: crossed, size: 90, dimensions: {age: {sizes: {a: 1, b: 2}}, dose: {labels: [none, one]}}}')}\ninterventions: {jab: {type: move, from: S, in: none, becomes: one, per_day: {file: f}}}`],
  ['table of draws', DRAWS, drawing('draws: f')],
  ['file of histories', HISTORIES, drawing('draws: draws.csv\nhistories: f')],
  ['table of observed counts', 'date,seen\n2021-03-02,1\n2021-03-03,0\n2021-03-04,NA\n2021-03-05,2\n', observing('value: infection, delay: 1.5, weekdays: estimate, distribution: poisson')],
  ['table observed by label', 'day,age,seen\n1,a,1\n1,b,0\n2,a,3\n2,b,1\n', observing('value: I + 0.1, by: age, distribution: negative_binomial, k: 5', '{type: patches, sizes: {a: 60, b: 40}}')],
  ['survey', 'day,seen,n\n2,1,40\n5,3,35\n', observing('value: R / N, distribution: binomial, tested: n')],
])('a damaged %s gives a result or a located error', ([, sample, scenario]) =>
  survives(sample, 30, (f) => ({ scenario, files: { f, edges: EDGES, 'draws.csv': DRAWS } })),
);

test.for([
  [
    'long',
    'date,state,cases,deaths\n2021-03-01,TX,5,0\n2021-03-02,TX,9,1\n2021-03-03,TX,14,1\n2021-03-05,TX,30,2\n',
  ],
  ['wide', 'Country,Lat,3/13/21,3/14/21,3/15/21\nPeru,-9.1,1,4,9\n'],
  ['weekly', 'year;iso_week;new_cases\n2020;52;10\n2020;53;12\n2021;1;NA\n2021;2;30\n'],
  ['monthly', 'month,virus,cases\n2021-01,flu,4\n2021-02,flu,9\n2021-03,flu,7\n2021-04,flu,2\n'],
])('a damaged %s table of cases gives a result or a located error', ([, sample]) =>
  survives(sample, 100, (table) => ({ table })),
);

const day = (number: number): string => `2021-03-${String(number).padStart(2, '0')}`;
const linesOf = (header: string, count: number, line: (i: number) => unknown[]): string =>
  [header, ...Array.from({ length: count }, (_, i) => line(i).join())].join('\n');

test.for([
  [
    'line list',
    linesOf('case_id,onset,reported', 30, (i) => [i, day(1 + (i >> 1)), day(1 + (i >> 1) + (i % 3))]),
  ],
  [
    'reporting triangle',
    linesOf('date,report_date,cases', 30, (i) => [
      day(1 + (i >> 1)),
      day(1 + (i >> 1) + (i % 2)),
      5 + (i % 7),
    ]),
  ],
  [
    'set of snapshots',
    linesOf('date,as_of,cases', 30, (i) => [
      day(1 + (i >> 1)),
      day(1 + (i >> 1) + (i % 2)),
      5 + ((i >> 1) % 4) + (i % 2),
    ]),
  ],
])('a damaged %s gives a nowcast or a located error', ([, sample]) =>
  survives(sample, 40, (table) => ({ table, task: 'nowcast' })),
);

test("a hub's damaged tasks give a forecast or a located error", () => {
  const table = linesOf('date,state,new_cases', 40, (i) => [
    saturday(i >> 1),
    i % 2 ? 'Ohio' : 'California',
    50 + 3 * i,
  ]);
  return survives(hubOf(), 60, (hub) => ({
    table,
    task: 'forecastPlaces',
    options: { hub: hub.toString() },
  }));
});
