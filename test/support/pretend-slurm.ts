import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import { onTestFinished, vi } from 'vitest';

/** For commands run in this process: a Slurm that numbers its jobs from 41 and holds them, with one task of the array. */
export function pretendSlurm(): void {
  let job = 40;
  const answers: Record<string, () => string> = {
    scontrol: () => 'MaxArraySize = 1001\n',
    sbatch: () => `${++job}\n`,
    squeue: () => '41|1|PENDING|Resources\n42|N/A|PENDING|Dependency\n',
  };
  const spy = vi
    .spyOn(childProcess, 'spawnSync')
    .mockImplementation((command) => ({ status: 0, stdout: answers[command](), stderr: '' }));
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
}
