// What a web page might do with the package. It is type-checked, built by Vite and run in Chromium.
import { InputError, report, run, type Scenario } from 'epiloom';
import { fitRt, readDataset } from 'epiloom/fit';

const scenario: Scenario = {
  parameters: { r0: 3, gamma: '1/5' },
  model: 'sir',
  population: { type: 'network', size: 500, graph: { type: 'erdos_renyi', mean_degree: 8 } },
  initial: { I: 10 },
  run: { days: 100, replicates: 10 },
};

export async function findings(): Promise<{ attackRate: number | null; rt: number; html: string }> {
  const result = await run(scenario);
  const rows = Array.from({ length: 30 }, (_, day) => `2021-01-${String(day + 1).padStart(2, '0')},1000`);
  const dataset = await readDataset([{ name: 'flat.csv', content: `date,new_cases\n${rows.join('\n')}` }]);
  const { windows } = fitRt(dataset, { serialInterval: { mean: 4, sd: 2 } });
  return {
    attackRate: result.cases[0].metrics.attack_rate.mean,
    rt: windows[windows.length - 1].mean,
    html: await report(result),
  };
}

/** Never called: each line fails to compile only while the types are real. */
export async function mistakes(error: InputError): Promise<void> {
  // @ts-expect-error There is no such family.
  await run({ ...scenario, population: { type: 'network', size: 9, graph: { type: 'erdos' } } });
  // @ts-expect-error What the report alone needs is not promised.
  void (await run(scenario)).cases[0].specimen;
  // @ts-expect-error Nor is the inside of a dataset.
  void (await readDataset([])).tables;
  // @ts-expect-error A line is a number.
  error.problem.place?.line?.trim();
}
