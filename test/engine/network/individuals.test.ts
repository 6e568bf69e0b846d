import { describe, expect, test } from 'vitest';
import { run, type Scenario } from '../../../src/index.ts';
import { marginal, meanAndVariance, type Move, solve, type State } from '../../support/master-equation.ts';
import { expectMean, total } from '../../support/statistics.ts';
import { copiesOf, daysOf, ENGINES, type Interventions, modelOf, onEdges, range, sir } from './on-edges.ts';

const AGES = { age: { sizes: { child: 30, adult: 70 } }, dose: { labels: ['none', 'one', 'two'] } };
const crowd = (size: number, dimensions: object = AGES, graph: object = { type: 'regular', degree: 2 }) =>
  ({ type: 'network', size, dimensions, graph }) as Scenario['population'];
const asMetrics = (...texts: string[]) => Object.fromEntries(texts.map((text, i) => [`m${i}`, text]));
const meansOf = async (scenario: Omit<Scenario, 'run'> & Partial<Scenario>, texts: string[], files = {}) => {
  const { cases } = await run(
    { run: { days: 3, replicates: 2 }, ...scenario, metrics: asMetrics(...texts) },
    { files },
  );
  return Object.values(cases[0].metrics).map(({ mean }) => mean);
};

describe.for(ENGINES)('on the %s engine', (engine) => {
  const stepped = engine === 'binomial' ? { step: 1 / 256 } : {};

  test('labels that act on both ends of an edge, and change, follow the master equation', async () => {
    // On a path of three, a state is each compartment and then whether each has had a dose. Only b is a child.
    const [susceptibility, infectiousness] = [
      [1, 0.3],
      [1, 2, 1],
    ];
    const movesOf = (state: State): Move[] =>
      range(3).flatMap((node): Move[] => {
        const pressure = total(
          range(3).map((other) =>
            Math.abs(other - node) === 1 && state[other] === 1 ? infectiousness[other] : 0,
          ),
        );
        const rates: [State, number][] = [
          [state.with(node, 1), state[node] === 0 ? 0.7 * susceptibility[state[3 + node]] * pressure : 0],
          [state.with(node, 2), state[node] === 1 ? (node === 1 ? 0.9 : 0.4) : 0],
          [state.with(3 + node, 1), state[node] !== 1 && !state[3 + node] ? 0.8 : 0],
        ];
        return rates.flatMap(([to, rate]): Move[] => (rate > 0 ? [[to, () => rate]] : []));
      });
    const [law] = solve([1, 0, 0, 0, 0, 0], movesOf, [3], 1 / 16);
    const { edges, each } = copiesOf('a,b b,c', 500);
    const people = each('a', 'b', 'c').nodes.map((name) => `${name},${name[0] === 'b' ? 'child' : 'adult'}`);
    const counts: Record<string, (state: State) => number> = {
      'final(S)': (state) => state.slice(0, 3).filter((c) => c === 0).length,
      'final(R["child", "one"])': (state) => Number(state[1] === 2 && state[4]),
      'total(infection["adult"])': (state) => Number(state[2] > 0),
      'peak(N["one"])': (state) => total(state.slice(3)),
    };
    const { cases } = await run(
      {
        parameters: { s: { per_group: { none: 1, one: 0.3 } }, i: { per_group: { child: 2, adult: 1 } } },
        model: modelOf('SIR', {
          infection: { from: 'S', to: 'I', by: { I: 'i' }, rate: '0.7 * s' },
          quick: { from: 'I', to: 'R', in: 'child', rate: 0.9 },
          slow: { from: 'I', to: 'R', in: 'adult', rate: 0.4 },
          dose: { from: ['S', 'R'], becomes: 'one', rate: 0.8 },
        }),
        population: {
          type: 'network',
          graph: { file: 'edges', attributes: 'people' },
          dimensions: { age: {}, dose: { labels: ['none', 'one'] } },
        },
        initial: { I: each('a') },
        metrics: asMetrics(...Object.keys(counts)),
        run: { engine, days: 3, replicates: 40, ...stepped },
      },
      { files: { edges: edges.replaceAll(' ', '\n'), people: ['id,Age', ...people].join('\n') } },
    );
    Object.entries(counts).forEach(([text, count], i) => {
      const { mean, variance } = meanAndVariance(marginal(law, count));
      expectMean(cases[0].values[`m${i}`], 500 * mean, 500 * variance, text);
    });
  });

  // A gamma value x of mean 1 and shape k has E[exp(-a x)] = (1 + a / k)^-k.
  const OWN = { x: { distribution: 'gamma', mean: 1, sd: 2, every: 'person' } } as const;
  const spared = (exposure: number) => (1 + 4 * exposure) ** -0.25;
  test.for<[string, object, Interventions, number[]]>([
    ['infectiousness', { by: { I: 'x' }, rate: 0.5 }, {}, [spared(1), spared(2)]],
    [
      'infectiousness that follows t',
      { by: { I: 'x * (t < 1 ? 1.5 : 0.5)' }, rate: 0.5 },
      {},
      [spared(1), spared(2)],
    ],
    ['susceptibility', { by: 'I', rate: '0.5 * x' }, {}, [spared(1), spared(1) ** 2]],
    [
      'daily probability',
      { by: 'I', daily_probability: '1 - exp(-min(30, 0.5 * x))' },
      {},
      [spared(1), spared(1) ** 2],
    ],
    [
      'factor',
      { by: 'I', rate: 1 },
      { y: { type: 'scale', transition: 'infection', factor: 'x', start: 1 } },
      [spared(1) / Math.E, (spared(1) / Math.E) ** 2],
    ],
  ])(
    "each person's own %s gives the closed form on a star",
    async ([, infection, interventions, [one, both]]) => {
      const { edges, each } = copiesOf('h,a h,b', 300);
      const { values } = await onEdges(edges, {
        parameters: OWN,
        model: modelOf('SEIQ', {
          infection: { from: 'S', to: 'E', ...infection },
          mark: { from: 'E', to: 'Q', after: 9 },
        }),
        initial: { I: each('h') },
        interventions,
        metrics: { spared: 'final(S)' },
        run: { engine, days: 2, replicates: 120 },
      });
      const variance = 2 * one * (1 - one) + 2 * (both - one ** 2);
      expectMean(values.spared, 600 * one, 300 * variance);
    },
  );

  test('an infectiousness of their own makes the contacts of one case share their fate', async () => {
    const { edges, each } = copiesOf(
      range(8)
        .map((leaf) => `h,${'abcdefgi'[leaf]}`)
        .join(' '),
      1,
    );
    const { values } = await onEdges(edges, {
      parameters: OWN,
      model: modelOf('SEI', { infection: { from: 'S', to: 'E', by: { I: 'x' }, rate: 0.5 } }),
      initial: { I: each('h') },
      metrics: { none: 'final(E) == 0' },
      run: { engine, days: 1, replicates: 1500 },
    });
    expectMean(values.none, spared(4), spared(4) * (1 - spared(4)));
  });

  test('a value of their own serves in shares and in probabilities, and is the same in both', async () => {
    const { cases } = await run({
      parameters: { x: { distribution: 'uniform', min: 0, max: 1, every: 'person' } },
      model: modelOf('SAB', { split: { from: 'S', to: { A: 'x', B: '1 - x' }, after: 1 } }),
      population: crowd(2000),
      interventions: { y: { type: 'isolate', following: 'split', who: 'A', probability: 'x' } },
      run: { engine, days: 2, replicates: 20 },
    });
    expectMean(cases[0].values['interventions.y.total'], 2000 / 3, (2000 * 2) / 9);
  });

  test('a duration of their own is the same at every stay, and leaves R0 unknown', async () => {
    const { cases } = await run({
      parameters: { x: { distribution: 'uniform', min: 0, max: 4, every: 'person' } },
      model: modelOf('ABCV', {
        infection: { from: 'V', to: 'A', by: 'A', rate: 1 },
        first: { from: 'A', to: 'B', after: 'x' },
        second: { from: 'B', to: 'C', after: '3 * x' },
      }),
      population: crowd(500),
      metrics: { through: 'final(C)' },
      run: { engine, ...stepped, days: 4, replicates: 40 },
    });
    expectMean(cases[0].values.through, 500 / 4, (500 * 3) / 16);
    expect(cases[0].r0).toBeNull();
  });

  test('a duration runs on through a change of labels, unless the new labels have another', async () => {
    const { cases } = await run({
      model: modelOf('ABC', {
        both: { from: 'A', to: 'B', after: 3 },
        own: { from: 'B', to: 'C', in: 'two', after: 2 },
      }),
      population: crowd(10),
      interventions: {
        first: { type: 'move', from: 'A', becomes: 'one', share: 1, start: 1 },
        second: { type: 'move', from: 'B', becomes: 'two', count: 4, start: 4 },
      },
      run: { engine, days: 7, replicates: 1 },
    });
    expect(['B', 'C'].map((name) => daysOf(cases[0], name))).toEqual([
      [0, 0, 0, 10, 10, 10, 6, 6],
      [0, 0, 0, 0, 0, 0, 4, 4],
    ]);
  });

  test('only the unvaccinated are quarantined, and contacts can take a label', async () => {
    const means = await meansOf(
      {
        model: modelOf('SEI', { onset: { from: 'E', to: 'I', after: 1 } }),
        population: crowd(
          20,
          { vaccine: { sizes: { vaccinated: '85%', unvaccinated: '15%' } } },
          { type: 'households', size: 20 },
        ),
        initial: { E: { in: 'vaccinated', count: 1 } },
        interventions: {
          x: { type: 'trace', following: 'onset', in: 'unvaccinated', days: 5 },
          y: {
            type: 'move',
            contacts_of: 'onset',
            from: 'S',
            becomes: 'vaccinated',
            delay: 1,
            per_day: '5%',
          },
        },
        run: { engine, days: 3, replicates: 3 },
      },
      ['total(x)', 'total(x["vaccinated"])', 'total(y)', 'final(N["vaccinated"])'],
    );
    expect(means).toEqual([3, 0, 2, 19]);
  });
});

test.for<[object, number[]]>([
  [{ from: ['S', 'R'], becomes: 'one', in: 'none', per_day: 10, order: ['child'] }, [30, 0, 0, 0]],
  [{ from: ['S', 'R'], becomes: 'one', per_day: 15, order: ['child'] }, [30, 15, 0, 0]],
  [{ from: ['S', 'R'], becomes: 'one', per_day: 'doses' }, [4, 70, 0, 20]],
  [{ from: ['S', 'R'], to: 'V', becomes: 'one', in: 'adult', share: '50%', order: 'degree' }, [0, 35, 35, 0]],
  [{ from: 'R', to: { V: 1, R: 0 }, count: 50 }, [0, 0, 20, 30]],
])('a move with %j takes the people that it should', async ([options, expected]) => {
  const { cases } = await run({
    parameters: { doses: { per_group: { child: 1.5, adult: 30 } } },
    model: modelOf('SRV', {}),
    population: crowd(100),
    initial: { R: 20 },
    interventions: { x: { type: 'move', ...options } } as Interventions,
    metrics: asMetrics('final(N["child", "one"])', 'final(N["adult", "one"])', 'final(V)'),
    run: { days: 3, replicates: 2 },
  });
  const { metrics, interventions } = cases[0];
  expect([...Object.values(metrics).map(({ mean }) => mean), interventions?.x.unmet?.mean ?? 0]).toEqual(
    expected,
  );
});

test('labels are dealt in their shares, are right on average among few, and can be given at the start', async () => {
  const scenario = {
    model: modelOf('SR', {}),
    initial: { S: { in: ['adult', 'two'], share: 0.1 }, R: { in: 'child', share: 0.5 } },
  };
  const texts = ['final(N["child"])', 'final(S["two"])', 'final(R)'];
  expect(await meansOf({ ...scenario, population: crowd(1000) }, texts)).toEqual([300, 70, 150]);
  const { cases } = await run({
    model: modelOf('SR', {}),
    population: crowd(4),
    initial: { R: { nodes: [0] } },
    metrics: { child: 'final(R["child"])' },
    run: { days: 1, replicates: 1500 },
  });
  expectMean(cases[0].values.child, 0.3, 0.21);
});

test('households have their heads, and a school has a graph for each age', async () => {
  const infected = (layer: object, seeds: string) =>
    meansOf(
      {
        model: sir({ rate: 1e3 }, { rate: 0 }),
        population: crowd(
          300,
          { age: { sizes: { small: 25, big: 25, adult: 50 } } },
          { type: 'layers', layers: { own: layer } },
        ),
        initial: { I: { in: seeds, share: seeds === 'adult' ? 1 : 0.02 } },
      },
      ['final(I["small"])', 'final(I["big"])', 'final(I["adult"])'],
    );
  expect(await infected({ type: 'households', size: 2, headed_by: 'adult' }, 'adult')).toEqual([75, 75, 150]);
  expect((await infected({ type: 'households', size: 2 }, 'adult'))[0]).toBeLessThan(60);
  expect(await infected({ type: 'households', size: 200, in: ['small', 'big'], by: 'age' }, 'big')).toEqual([
    0, 75, 0,
  ]);
  expect(
    await infected(
      { type: 'partnerships', mean_degree: 1, max_degree: 2, duration: 0.1, in: ['big', 'adult'] },
      'adult',
    ),
  ).toEqual([0, 75, 150]);
});

test('R0 weighs labels by their shares, and is left out where it would be wrong', async () => {
  const scenario: Scenario = {
    parameters: {
      s: { per_group: { child: 3, adult: 1 } },
      x: { distribution: 'exponential', mean: 1, every: 'person' },
    },
    model: sir({ rate: 's' }, { rate: 1 }),
    population: crowd(100, AGES, { type: 'regular', degree: 5 }),
    initial: { I: 1 },
    run: { days: 1, replicates: 1 },
  };
  const caseOf = async (changes: Partial<Scenario>) => (await run({ ...scenario, ...changes })).cases[0];
  const plain = await caseOf({});
  expect(plain.r0).toBeCloseTo(4 * (0.3 * 0.75 + 0.7 * 0.5), 6);
  expect(plain.theory?.final_size).toBeUndefined();
  expect((await caseOf({ model: sir({ rate: 1, by: { I: 's' } }, { rate: 1 }) })).r0).toBeCloseTo(
    plain.r0!,
    6,
  );
  expect((await caseOf({ model: sir({ rate: 'x' }, { rate: 1 }) })).r0).toBeNull();
  const sorted = { type: 'layers', layers: { own: { type: 'regular', degree: 4, by: 'age' } } };
  expect((await caseOf({ population: crowd(100, AGES, sorted) })).r0).toBeNull();
  await expect(caseOf({ model: sir({ r0: 2, by: { I: 'x' } }, { rate: 1 }) })).rejects.toThrow(
    /"x" differs from person to person/,
  );
});

describe('slips', () => {
  const own = (more: object = {}) => ({
    infectiousness: { distribution: 'normal', mean: 1, sd: 0.01, every: 'person', ...more },
  });
  const base = {
    parameters: own(),
    model: sir({ rate: 'infectiousness' }, { rate: 1 }),
    population: crowd(100),
    initial: { I: 1 },
    run: { days: 1, replicates: 1 },
  };
  const layered = (layer: object, dimensions: object = AGES) => ({
    population: crowd(100, dimensions, { type: 'layers', layers: { own: layer } }),
  });
  const tabled = (dimensions: object) => ({
    population: { type: 'network', graph: { file: 'edges', attributes: 'people' }, dimensions },
  });

  test.for<[object, RegExp]>([
    [{ population: { type: 'mixed', size: 100 } }, /only the people of a network/],
    [{ metrics: { x: 'final(I * infectiousness)' } }, /differs from person to person/],
    [
      { interventions: { x: { type: 'move', from: 'S', to: 'R', per_day: 'infectiousness' } } },
      /differs from person to person/,
    ],
    [{ model: sir({ rate: 1 }, { after: 'infectiousness - 2' }) }, /duration of recovery is -/],
    [{ model: sir({ rate: 1 }, { after: 'infectiousness + t' }) }, /differs from person to person/],
    [{ parameters: own({ sd: 3 }) }, /may be anything from -/],
    [layered({ type: 'households', size: 2, headed_by: 'child' }), /only 30 people to head them/],
    [layered({ type: 'regular', degree: 2, headed_by: 'child' }), /only households have a head/],
    [layered({ type: 'regular', degree: 2, in: 'one' }), /layer would be empty/],
    [layered({ type: 'regular', degree: 2, by: 'aeg' }), /unknown dimension "aeg"/],
    [layered({ type: 'regular', degree: 2, in: 'child' }, {}), /no labels/],
    [tabled({ age: { ageing: 30 } }), /needs a crossed population/],
    [
      { population: crowd(100, AGES, { type: 'households', size: 3, headed_by: 'adult' }) },
      /of the "layers"/,
    ],
    [layered({ type: 'partnerships', mean_degree: 1, duration: 9 }), /"max_degree" is missing/],
    [{ parameters: own({ distribution: 'beta' }) }, /unknown key "mean"/],
    [tabled({ agee: {} }), /no attribute "agee"/],
    [tabled({ age: { labels: ['child'] } }), /some nodes have "adult"/],
    [tabled({ age: { sizes: { child: 1 } } }), /have the attribute "age" already/],
  ])('%j is refused', async ([changes, message]) => {
    const files = { edges: 'a,b', people: 'id,age\na,child\nb,adult' };
    await expect(run({ ...base, ...changes } as Scenario, { files })).rejects.toThrow(message);
  });

  test('an infectiousness in a rate gets a warning', async () => {
    expect((await run(base as Scenario)).warnings.map(({ cause }) => cause).join()).toMatch(
      /that of the person who is infected/,
    );
  });
});
