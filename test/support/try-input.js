// A process that gives inputs to the built library, so that one which hangs or eats memory can be stopped.
import * as fit from '../../dist/fit.js';
import { check, logLikelihood, run } from '../../dist/index.js';

async function attempt({ scenario, files, table, task, options }) {
  if (table) {
    const dataset = await fit.readDataset([{ name: 'table', content: table }]);
    return task ? fit[task](dataset, options) : dataset.series();
  }
  const { cases } = await check(scenario, { files, replicates: 1 });
  // Damage can make a job that is valid but long.
  const isSmall = ({ days, step = 1, population }) => days / step < 2000 && population.size < 1e5;
  if (!cases.every(isSmall)) return;
  await run(scenario, { files, replicates: 1 });
  if (cases[0].observed) await logLikelihood(scenario, { files, particles: 5, replicates: 1 });
}

process.on('message', (input) =>
  attempt(input).then(
    () => process.send({}),
    (error) =>
      process.send(error.name === 'InputError' ? { problem: error.problem } : { crash: error.stack }),
  ),
);
