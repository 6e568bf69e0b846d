import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { TestContext } from 'vitest';

const PROGRAMS = [
  'mungekey',
  'munged',
  'slurmctld',
  'slurmd',
  'sbatch',
  'squeue',
  'scancel',
  'scontrol',
  'sinfo',
];
const PATH = [process.env.PATH, '/usr/sbin'].join(delimiter);

export interface Slurm {
  /** Points Slurm's commands at this cluster and at no other. */
  env: NodeJS.ProcessEnv;
  call: (command: string, ...args: string[]) => string;
}

/** A Slurm of one node on loopback, which ends with the test. Skips the test if it cannot be had. */
export async function privateSlurm(context: TestContext, settings: readonly string[] = []): Promise<Slurm> {
  const missing = PROGRAMS.find(
    (name) => !PATH.split(delimiter).some((folder) => existsSync(join(folder, name))),
  );
  if (missing) return context.skip(`Needs Slurm's ${missing}: install slurm-wlm and munge.`);
  if (process.getuid?.() !== 0) return context.skip('Needs root, to start a private Slurm.');
  const folder = mkdtempSync(join(tmpdir(), 'epiloom-slurm-'));
  const at = (name: string) => join(folder, name);
  chmodSync(folder, 0o755);
  for (const name of ['state', 'spool']) mkdirSync(at(name));
  const host = hostname().split('.')[0];
  const [controllerPort, nodePort] = await freePorts(2);
  const lines = [
    'ClusterName=test',
    `SlurmctldHost=${host}(127.0.0.1)`,
    `SlurmctldPort=${controllerPort}`,
    `SlurmdPort=${nodePort}`,
    'CommunicationParameters=NoCtldInAddrAny,NoInAddrAny',
    'SlurmUser=root',
    `AuthInfo=socket=${at('munge.socket')}`,
    `StateSaveLocation=${at('state')}`,
    `SlurmdSpoolDir=${at('spool')}`,
    ...['Slurmctld', 'Slurmd'].flatMap((daemon) => [
      `${daemon}PidFile=${at(`${daemon}.pid`)}`,
      `${daemon}LogFile=${at(`${daemon}.log`)}`,
    ]),
    'ProctrackType=proctrack/linuxproc',
    'TaskPlugin=task/none',
    'MpiDefault=none',
    'SlurmdParameters=config_overrides',
    'SelectType=select/cons_tres',
    'SchedulerParameters=batch_sched_delay=0,sched_interval=1',
    'MailProg=/bin/true',
    `NodeName=${host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000`,
    `PartitionName=main Nodes=${host} Default=YES`,
    ...settings.map((line) => line.replace('HOST', host)),
  ];
  writeFileSync(at('slurm.conf'), `${lines.join('\n')}\n`);
  const env = { PATH, SLURM_CONF: at('slurm.conf') };
  const options = { env: { ...process.env, ...env } };
  const call = (command: string, ...args: string[]) =>
    spawnSync(command, args, { ...options, encoding: 'utf8', timeout: 30_000 }).stdout.trim();
  const daemons: ChildProcess[] = [];
  const start = (command: string, ...args: string[]) =>
    daemons.unshift(spawn(command, args, { ...options, stdio: 'ignore' }));
  const eventually = async (condition: () => boolean) => {
    for (const end = performance.now() + 60_000; performance.now() < end; await setTimeout(100))
      if (condition()) return true;
    return false;
  };
  context.onTestFinished(async () => {
    if (daemons.every(({ exitCode }) => exitCode === null)) {
      call('scancel', '--user=root');
      await eventually(() => call('squeue', '--noheader') === '');
    }
    for (const daemon of daemons) if (daemon.kill('SIGKILL')) await once(daemon, 'exit');
    rmSync(folder, { recursive: true, force: true });
  });

  call('mungekey', '--create', `--keyfile=${at('munge.key')}`);
  const files = ['socket', 'key-file', 'pid-file', 'seed-file', 'log-file'].map(
    (flag) => `--${flag}=${at(`munge.${flag.replace('-file', '')}`)}`,
  );
  start('munged', '--foreground', ...files);
  if (!(await eventually(() => existsSync(at('munge.socket'))))) throw new Error('munged did not start.');
  start('slurmctld', '-D');
  start('slurmd', '-D', '-N', host);
  if (await eventually(() => call('sinfo', '--noheader', '--partition=main', '--format=%t') === 'idle'))
    return { env, call };
  const logs = ['Slurmctld.log', 'Slurmd.log']
    .map(at)
    .filter(existsSync)
    .map((path) => readFileSync(path, 'utf8'));
  throw new Error(`Slurm did not start.\n${logs.join('\n')}`);
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}
