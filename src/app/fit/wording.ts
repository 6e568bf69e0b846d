import type { Problem } from '../../base/problem.ts';

/** The control that stands for a flag of the command line, where it is not simply the flag's name. */
const CONTROLS: Record<string, string | undefined> = {
  observe: 'Measures',
  free: 'Parameters to fit',
  start: 'Date of the first row',
  missing: 'Missing days',
  breaks: 'Epochs',
  r0: 'R0',
};

/** Messages about data name flags, and here those are controls. */
export function inPageWords(problem: Problem): Problem {
  const reworded = (text: string): string =>
    text.replace(
      /(?<![\w-])--([a-z][a-z0-9-]*[a-z0-9])/g,
      (_, flag: string) =>
        `“${CONTROLS[flag] ?? flag[0].toUpperCase() + flag.slice(1).replaceAll('-', ' ')}”`,
    );
  return {
    ...problem,
    cause: reworded(problem.cause),
    fix: problem.fix && reworded(problem.fix).replace(/\bpass “/g, 'set “'),
  };
}
