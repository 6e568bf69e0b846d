/** Trouble that is not the input's fault, such as a full disk. Its message is ready to show to a user. */
export class Failure extends Error {
  override readonly name = 'Failure';
  readonly exitCode: number;

  constructor(cause: string, fix: string, exitCode = 1) {
    super(`${cause}\n  ${fix}`);
    this.exitCode = exitCode;
  }
}
