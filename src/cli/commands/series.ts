import type { Command } from 'commander';

export function addSeriesCommands(program: Command): void {
  void program;
}
