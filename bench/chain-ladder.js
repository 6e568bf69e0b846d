// The usual simple nowcast, as a yardstick. Nothing here comes from the product.

/**
 * `known[t][d]` is the count of day t after d days. Gives the quantiles of day t's eventual count as of `today`: the
 * chain ladder of the last 90 days, times the ratios of outcome to nowcast in its last 60 finished nowcasts of that age.
 */
export function chainLadder(known) {
  const longest = known[0].length - 1;
  const cache = new Map();
  const factorsOn = (today) => {
    const factors = Array(longest + 1).fill(1);
    for (let d = longest - 1; d >= 0; d--) {
      const rows = known.slice(Math.max(0, today - 90), Math.max(0, today - d));
      const [before, after] = [d, d + 1].map((age) => rows.reduce((total, row) => total + row[age], 0));
      factors[d] = factors[d + 1] * (before > 0 ? after / before : 1);
    }
    return cache.set(today, factors).get(today);
  };
  const point = (t, today) => known[t][today - t] * (cache.get(today) ?? factorsOn(today))[today - t];
  return (t, today, levels) => {
    const age = today - t;
    const finished = Array.from({ length: 60 }, (_, i) => today - longest - i).filter(
      (s) => s + age >= longest,
    );
    const ratios = finished
      .map((s) => (known[s][longest] + 1) / (point(s, s + age) + 1))
      .sort((a, b) => a - b);
    const at = (level) => ratios[Math.round(level * (ratios.length - 1))];
    return levels.map((level) => Math.max(known[t][age], (point(t, today) + 1) * at(level) - 1));
  };
}

const LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975];

/** The product's replayed nowcasts beside the chain ladder's, scored on the five quantiles that both give. */
export function againstChainLadder(text, replayed) {
  const rows = text
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));
  const dayOf = (date) => (Date.parse(date) - Date.parse(rows[0][0])) / 86_400_000;
  const known = [];
  for (const [date, reported, count] of rows) {
    const row = (known[dayOf(date)] ??= Array(41).fill(0));
    for (let age = dayOf(reported) - dayOf(date); age <= 40; age++) row[age] += Number(count);
  }
  const ladder = chainLadder(known);
  // The chain ladder needs some finished nowcasts of its own.
  const shared = replayed.filter(({ as_of }) => dayOf(as_of) >= 100);
  const summary = (quantilesOf) => {
    const totals = { score: 0, logScore: 0, coverage: 0 };
    for (const each of shared) {
      const [quantiles, observed] = [quantilesOf(each), known[dayOf(each.date)][40]];
      const loss = (scale) =>
        quantiles.reduce(
          (total, value, i) =>
            total + 0.4 * (scale(observed) - scale(value)) * (LEVELS[i] - (observed < value)),
          0,
        );
      totals.score += loss(Number) / shared.length;
      totals.logScore += loss(Math.log1p) / shared.length;
      totals.coverage += (quantiles[0] <= observed && observed <= quantiles[4]) / shared.length;
    }
    return totals;
  };
  return {
    nowcasts: shared.length,
    own: summary(({ ci95, ci50, median }) => [ci95[0], ci50[0], median, ci50[1], ci95[1]]),
    ladder: summary(({ date, as_of }) => ladder(dayOf(date), dayOf(as_of), LEVELS)),
  };
}
