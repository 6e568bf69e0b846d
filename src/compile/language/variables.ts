/**
 * Gives a routine's variables their WebAssembly locals. Optimising a function takes memory for each local in each of
 * its blocks, so in a long routine those that are never needed at once must share.
 */
export class Variables {
  /** The type of each local that follows the parameters. */
  readonly types: number[] = [];
  private readonly parameters: number;
  private readonly lives = new Map<
    object,
    { index: number; readonly type: number; readonly first: number; last: number }
  >();
  /** For each open loop, when it began and the older variables used in it, which must last until it ends. */
  private readonly loops: { readonly start: number; readonly used: { last: number }[] }[] = [];
  private clock = 0;

  constructor(parameters: readonly object[]) {
    this.parameters = parameters.length;
    parameters.forEach((parameter, index) =>
      this.lives.set(parameter, { index, type: 0, first: -1, last: 0 }),
    );
  }

  /** The local of a variable, which is being used here. */
  use(variable: object, type: number): number {
    let life = this.lives.get(variable);
    if (!life)
      this.lives.set(
        variable,
        (life = { index: this.parameters + this.types.push(type) - 1, type, first: this.clock, last: 0 }),
      );
    life.last = ++this.clock;
    for (const { start, used } of this.loops) if (life.first < start) used.push(life);
    return life.index;
  }

  loop(write: () => void): void {
    this.loops.push({ start: this.clock, used: [] });
    write();
    this.clock++;
    for (const life of this.loops.pop()?.used ?? []) life.last = this.clock;
  }

  /** After one pass over the routine, hands each local on when its variable is last used. The routine must be written again. */
  share(): void {
    const lives = [...this.lives.values()].slice(this.parameters);
    const byEnd = lives.toSorted((a, b) => b.last - a.last);
    const free: Record<number, number[]> = {};
    this.types.length = 0;
    for (const life of lives) {
      for (let ended = byEnd.at(-1); ended && ended.last <= life.first; ended = byEnd.at(-1)) {
        (free[ended.type] ??= []).push(ended.index);
        byEnd.pop();
      }
      life.index = free[life.type]?.pop() ?? this.parameters + this.types.push(life.type) - 1;
    }
  }
}
