// What a Node script might do with the package. It is type-checked, compiled and run.
import { runFile, writeResults } from 'epiloom/node';

const result = await runFile('office.yaml', { replicates: 40, threads: 2 });
const infected: Float64Array = result.cases[0].daily.I.mean;
if (infected[0] !== 1 || result.provenance.threads !== 2) throw new Error('The run went wrong.');
await writeResults(result, 'from-script');
