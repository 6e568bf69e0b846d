import { VERSION } from '../base/version.ts';
import type { Result } from '../ensemble/result.ts';
import { replicatesCsv, summaryJson, trajectoriesCsv } from '../report/files.ts';
import { type Destination, writeFolder } from './folder.ts';

const NAMES = ['run.json', 'summary.json', 'trajectories.csv', 'replicates.csv', 'report.html'];

export function resultDestination(folder: string, overwrite: boolean): Destination {
  return { folder, names: NAMES, overwrite };
}

export async function saveResult(result: Result, destination: Destination): Promise<string> {
  const { reportOf } = await import('../report/offscreen.ts');
  const files = new Map<string, Iterable<string> | Uint8Array>([
    ['run.json', [runJson(result)]],
    ['summary.json', [summaryJson(result)]],
    ['trajectories.csv', trajectoriesCsv(result)],
    ['replicates.csv', replicatesCsv(result)],
    ['report.html', [reportOf(result)]],
  ]);
  return writeFolder(destination, files);
}

function runJson({ title, provenance, warnings }: Result): string {
  const { text, overrides, resolved, inputs, threads, seconds } = provenance;
  const record = {
    version: 1,
    title,
    versions: {
      epiloom: VERSION,
      node: process.versions.node,
      platform: `${process.platform} ${process.arch}`,
    },
    finished: new Date().toISOString(),
    threads,
    seconds,
    inputs,
    warnings,
    scenario: text,
    overrides,
    cases: resolved,
  };
  return `${JSON.stringify(record, null, 2)}\n`;
}
