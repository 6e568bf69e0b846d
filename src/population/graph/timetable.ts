/** From rows of timed contacts to spells of contact, and to the share of the time that each pair is together. */
import { type Graph, isDirected, type Timetable, transpose } from './graph.ts';

/** Rows that each cover `resolution` units of time. */
export interface Recording {
  /** The source and the target of each row in turn. */
  readonly ends: Int32Array;
  readonly times: Float64Array;
  readonly resolution: number;
  readonly unitsPerDay: number;
}

/** Times such as 0.1, 0.2 and 0.3 follow on from each other only up to rounding. */
const SLACK = 1e-6;

/** Joins the rows of a pair that touch or overlap. `graph` holds the rows' pairs, with neighbours in rising order. */
export function spellsOf(graph: Graph, recording: Recording): Omit<Timetable, 'period'> {
  const { ends, times, resolution, unitsPerDay } = recording;
  const directed = isDirected(graph);
  const sourceOf = (row: number): number =>
    directed ? ends[2 * row] : Math.min(ends[2 * row], ends[2 * row + 1]);
  const targetOf = (row: number): number => ends[2 * row] + ends[2 * row + 1] - sourceOf(row);
  // Ties go by pair, so that the order of the rows makes no difference to a result.
  const rows = Int32Array.from(times.keys()).sort(
    (a, b) => times[a] - times[b] || sourceOf(a) - sourceOf(b) || targetOf(a) - targetOf(b),
  );
  const origin = times[rows[0]];
  const latestSpell = new Int32Array(graph.outgoing.neighbours.length).fill(-1);
  const firstRows = new Int32Array(rows.length);
  const lastTimes = new Float64Array(rows.length);
  let count = 0;
  for (const row of rows) {
    if (sourceOf(row) === targetOf(row)) continue;
    const edge = edgeBetween(graph, sourceOf(row), targetOf(row));
    if (latestSpell[edge] < 0 || times[row] - lastTimes[latestSpell[edge]] > resolution * (1 + SLACK)) {
      firstRows[count] = row;
      latestSpell[edge] = count++;
    }
    lastTimes[latestSpell[edge]] = times[row];
  }
  const firsts = firstRows.subarray(0, count);
  return {
    sources: firsts.map(sourceOf),
    targets: firsts.map(targetOf),
    starts: Float64Array.from(firsts, (row) => (times[row] - origin) / unitsPerDay),
    ends: lastTimes.subarray(0, count).map((time) => (time - origin + resolution) / unitsPerDay),
  };
}

/** The least whole number of days that holds every spell. */
export function daysRecorded({ ends }: Pick<Timetable, 'ends'>): number {
  return Math.ceil(ends.reduce((latest, end) => Math.max(latest, end), 1));
}

/** Swaps a timetable for weights: each pair's share of the period in contact. Other graphs come back as they are. */
export function averagedOverTime(graph: Graph): Graph {
  const { timetable } = graph;
  if (!timetable) return graph;
  const { sources, targets, starts, ends, period } = timetable;
  const days = period === Infinity ? daysRecorded(timetable) : period;
  const directed = isDirected(graph);
  const weights = new Float64Array(graph.outgoing.neighbours.length);
  for (let spell = 0; spell < starts.length; spell++) {
    const share = (ends[spell] - starts[spell]) / days;
    weights[edgeBetween(graph, sources[spell], targets[spell])] += share;
    if (!directed) weights[edgeBetween(graph, targets[spell], sources[spell])] += share;
  }
  const outgoing = { ...graph.outgoing, weights };
  return { ...graph, outgoing, incoming: directed ? transpose(outgoing) : outgoing, timetable: undefined };
}

/** The position in `outgoing` of an edge that exists, in a graph whose neighbours are in rising order. */
export function edgeBetween(
  { outgoing: { offsets, neighbours } }: Graph,
  source: number,
  target: number,
): number {
  let low = offsets[source];
  for (let high = offsets[source + 1] - 1; low < high;) {
    const middle = (low + high) >>> 1;
    if (neighbours[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}
