import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { epiloomHere, type Outcome, ROOT, temporaryFolder } from '../support/cli.ts';
import { SMALL_TEXT } from '../support/scenarios.ts';

function expectRefusal({ status, stdout, stderr }: Outcome, message: RegExp): void {
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([status, stdout]).toEqual([2, '']);
}

// prettier-ignore
test.for<[string, string | RegExp, string, RegExp]>([
  ['a misspelt key', 'replicates', 'replicats', /flu\.yaml:14:17: .*unknown key "replicats"[^]*Did you mean "replicates"/],
  ['an unknown compartment', 'to: R', 'to: X', /flu\.yaml:8:29: .*compartment "X"/],
  ['a cycle of parameters', /0\.1|0\.2/g, 'gamma + beta', /flu\.yaml:\d:\d+: .*cycle/],
  ['a negative rate', 'gamma: 0.2', 'gamma: -0.2', /flu\.yaml:\d:\d+: .*-0\.2/],
  ['a rate of NaN', 'gamma: 0.2', 'gamma: sqrt(-1)', /flu\.yaml:3:10: .*NaN/],
  ["YAML's own NaN", 'gamma: 0.2', 'gamma: .nan', /flu\.yaml:3:10: .*NaN/],
  ['more cases than people', '{I: 5}', '{I: 500}', /flu\.yaml:13:14: .*500 people, in a population of 200/],
  ['a broken edge list', /size.*\n.*/, 'graph: {file: edges.txt}', /edges\.txt:3: an edge needs two nodes/],
  ['a missing edge list', /size.*\n.*/, 'graph: {file: edge.txt}', /flu\.yaml:11:17: .*no file[^]*"edges\.txt"/],
  ['an absurd size', 'size: 200', 'size: 1e12', /flu\.yaml:11:9: population\.size/],
  ['an absurd number of edges', /200\n.*/, '1e7\n  graph: {type: erdos_renyi, mean_degree: 1e6}', /flu\.yaml:11:9: .*edges/],
  ['an absurd number of days', 'days: 30', 'days: 1e9', /flu\.yaml:14:13: run\.days/],
])('%s exits 2 with the place and the cause', async ([, before, after, message]) => {
  const folder = temporaryFolder({ 'flu.yaml': SMALL_TEXT.replace(before, after), 'edges.txt': 'a b\nb c\nd\n' });
  expectRefusal((await epiloomHere(['run', 'flu.yaml'], folder)), message);
});

test.for<[string, RegExp]>([
  ['run flo.yaml', /no file flo\.yaml[^]*"flu\.yaml"/],
  ['run flu.yaml --set gamma', /--set gamma: expected path=value/],
  ['run flu.yaml --set gama=1', /--set gama=1: .*unknown parameter[^]*"gamma"/],
  ['run flu.yaml --replicates 0', /--replicates 0: run\.replicates/],
  ['run flu.yaml --threads many', /--threads many/],
  ['run flu.yaml --out flu.yaml', /cannot write to flu\.yaml/],
  ['run flu.yaml --out=', /--out/],
  ['run flu.yaml --out --json', /--out has no value/],
  ['optimize flu.yaml --case a --case b', /takes it once/],
  ['run flu.yaml --fast', /unknown option/],
])('"epiloom %s" exits 2 and says why', async ([line, message]) => {
  expectRefusal(await epiloomHere(line.split(' '), temporaryFolder({ 'flu.yaml': SMALL_TEXT })), message);
});

test.for([
  ['run daily.yaml', 'daily.csv'],
  ['submit daily.yaml --dry-run', 'daily.csv'],
  ['graph daily.csv --attributes nodes.csv', 'nodes.csv'],
  ['data series.csv', 'series.csv'],
  ['fit model scenario.yaml beds.csv --observe I=in_bed', 'scenario.yaml'],
])('"epiloom %s" does not replace its own %s, even by force', async ([line, name]) => {
  const example = (file: string) => readFileSync(join(ROOT, 'examples', file), 'utf8');
  const files = {
    'daily.yaml': SMALL_TEXT.replace(/size.*\n.*/, 'graph: {file: daily.csv}'),
    'daily.csv': 'source,target\na,b\nb,c\nd,e\n',
    'nodes.csv': 'id,age\na,1\nb,2\nc,3\nd,4\ne,5\n',
    'series.csv': 'date,new_cases\n2021-01-01,4\n2021-01-02,9\n2021-01-03,2\n',
    'scenario.yaml': example('boarding-school.yaml'),
    'beds.csv': example('boarding-school.csv'),
  };
  const folder = temporaryFolder(files);
  expect(await epiloomHere([...line.split(' '), '--out', '.', '--force'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`${name}, which is one of their inputs`),
  });
  expect(readFileSync(join(folder, name), 'utf8')).toBe(files[name]);
});
