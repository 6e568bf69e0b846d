import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import { onTestFinished, vi } from 'vitest';

/**
 * For commands run in this process: a Slurm that numbers its jobs from 41 and holds them, with one task of the array.
 * With `cluster`, it answers only the commands that SLURM_CLUSTERS sends there.
 */
export function pretendSlurm(cluster?: string): void {
  let job = 40;
  const answers: Record<string, () => string> = {
    scontrol: () => 'MaxArraySize = 1001\n',
    sbatch: () => `${++job}${cluster ? `;${cluster}` : ''}\n`,
    squeue: () => '41|1|PENDING|Resources\n42|N/A|PENDING|Dependency\n',
  };
  const spy = vi.spyOn(childProcess, 'spawnSync').mockImplementation((command, _, options) => {
    const isThere = !cluster || options?.env?.SLURM_CLUSTERS?.split(',').includes(cluster);
    return { status: 0, stdout: isThere ? answers[command]() : '', stderr: '' };
  });
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
}
