/** Reorders values so that each of the rising `ranks` holds what it would if they were sorted. */
export function select(values: Float64Array, ranks: readonly number[]): void {
  selectIn(values, 0, values.length, ranks, 0, ranks.length);
}

/** Hoare's quickselect, for the ranks from `first` up to `last`, which lie from `start` up to `end`. */
function selectIn(values: Float64Array, start: number, end: number, ranks: readonly number[], first: number, last: number): void {
  let [low, next] = [start, first];
  while (next < last && end - low > 1) {
    const a = values[low];
    const b = values[(low + end) >> 1];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), values[end - 1]));
    let split = partition(values, low, end, pivot);
    // If the pivot is the least, all that equal it are in place once they are at the front.
    const isSettled = split === low;
    if (isSettled) split = partition(values, low, end, pivot + Math.max(Number.MIN_VALUE, Math.abs(pivot) * 1.2e-16));
    const from = next;
    while (next < last && ranks[next] < split) next++;
    if (!isSettled) selectIn(values, low, split, ranks, from, next);
    low = Math.max(split, low + 1);
  }
}

/** Moves the values below `limit` to the front, with no branch to mispredict. Returns where the others start. */
function partition(values: Float64Array, start: number, end: number, limit: number): number {
  let split = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    values[i] = values[split];
    values[split] = value;
    split += +(value < limit);
  }
  return split;
}
