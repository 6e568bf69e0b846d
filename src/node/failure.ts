/** Trouble that is not the input's fault, such as a full disk. Its message is ready to show to a user. */
export class Failure extends Error {
  override readonly name = 'Failure';
  readonly trouble: string;
  readonly advice: string;
  readonly exitCode: number;
  /** The system's name for the trouble, such as ENOSPC. */
  code?: string;

  constructor(trouble: string, advice: string, exitCode = 1) {
    super(`${trouble}\n  ${advice}`);
    this.trouble = trouble;
    this.advice = advice;
    this.exitCode = exitCode;
  }
}

const NO_ROOM: Record<string, string | undefined> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  // Node 20 has no name for EDQUOT.
  'Unknown system error -122': 'the disk quota is used up',
  EFBIG: 'a file has reached the largest size allowed',
};

export function isFullDisk(error: unknown): boolean {
  return Object.hasOwn(NO_ROOM, (error as NodeJS.ErrnoException).code ?? '');
}

/** An error from the operating system, in words. */
export function troubleOf(error: unknown): string {
  const { code = '', message, path } = error as NodeJS.ErrnoException;
  // Windows does not let go of a table that a spreadsheet has open.
  return NO_ROOM[code] ?? (code === 'EBUSY' && path ? `${path} is open in another program` : message);
}

/** Turns an error from the operating system into a Failure that names `path`. Any other error comes back as it is. */
export function writeFailure(
  path: string,
  error: unknown,
  advice = 'Make room, or write elsewhere.',
): unknown {
  if (!(error instanceof Error && 'syscall' in error)) return error;
  const { code } = error as NodeJS.ErrnoException;
  return Object.assign(new Failure(`cannot write to ${path}: ${troubleOf(error)}`, advice), { code });
}

/** The result of `work`, or undefined if it throws. */
export function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
