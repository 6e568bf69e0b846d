// Simulated outbreaks with known R, followed person by person. Nothing here comes from the product.

/** Mulberry32. */
export function randomOf(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b9);
  const uniform = () => {
    state = (state + 0x6d2b79f5) | 0;
    let t = Math.imul(state ^ (state >>> 15), state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return (((t ^ (t >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  };
  /** For a whole shape. */
  const gamma = (shape, mean) => {
    let total = 0;
    for (let i = 0; i < shape; i++) total -= Math.log(uniform());
    return (total * mean) / shape;
  };
  const poisson = (mean) => {
    let count = 0;
    for (let time = gamma(1, 1); time < mean; time += gamma(1, 1)) count++;
    return count;
  };
  return { uniform, gamma, poisson };
}

export const dateOf = (day) => new Date(Date.UTC(2024, 0, 1 + day)).toISOString().slice(0, 10);

export const GENERATION = [0, 0.08, 0.17, 0.22, 0.2, 0.14, 0.09, 0.06, 0.04];
export const DELAYS = { delays: [{ mean: 6, sd: 3 }], truncation: { mean: 4, sd: 2 } };
const DAYS = 84;
const RUN_IN = 30;
/** From Monday. */
const WEEKDAYS = [1.25, 1.1, 1.05, 1.05, 1, 0.8, 0.75];

export const COURSES = {
  step: (day) => (day < 40 ? 1.3 : 0.77),
  decline: (day) => 1 + 0.3 * Math.tanh((39.5 - day) / 15),
  steps: (day) => (day < 20 ? 1.1 : day < 40 ? 1.4 : day < 62 ? 0.7 : 1.1),
  wave: (day) => 1 + 0.25 * Math.sin((2 * Math.PI * (39.5 - day)) / 70),
};

/**
 * Infections follow the renewal equation with Poisson chance. Each has an onset and a report after gamma delays, and
 * is recorded with a probability that varies by weekday and from day to day. `seeds` sets the size.
 */
export function outbreak(seed, course, { seeds = 10, imported = 0 } = {}) {
  const random = randomOf(seed);
  const infections = [];
  const [local, arrivals] = [0, 1].map(() => Array(DAYS).fill(0));
  const recorded = local.map((_, day) => 0.5 * WEEKDAYS[day % 7] * random.gamma(50, 1));
  for (let day = -RUN_IN; day < DAYS; day++) {
    const pressure = GENERATION.reduce(
      (total, share, lag) => total + (lag && share * (infections.at(-lag) ?? seeds)),
      0,
    );
    const counts = [random.poisson(course(day) * pressure), random.poisson(imported)];
    infections.push(counts[0] + counts[1]);
    [local, arrivals].forEach((series, kind) => {
      for (let person = 0; person < counts[kind]; person++) {
        const onset = day + random.uniform() + random.gamma(4, DELAYS.delays[0].mean);
        const isIn = onset >= 0 && onset + random.gamma(4, DELAYS.truncation.mean) < DAYS;
        if (isIn && random.uniform() < recorded[Math.floor(onset)]) series[Math.floor(onset)]++;
      }
    });
  }
  return { local, imported: arrivals };
}

/** The counts as a table of days, or of longer periods that are dated by their last day. */
export function tableOf({ local, imported }, stepDays = 1) {
  const over = (counts, end) => counts.slice(end - stepDays + 1, end + 1).reduce((a, b) => a + b);
  const ends = [...local.keys()].filter((day) => (day + 1) % stepDays === 0);
  const rows = ends.map((end) => [dateOf(end), over(local, end), over(imported, end)].join());
  return ['date,new_local,new_imported', ...rows].join('\n');
}

/** How often the intervals of R hold the truth, and the days by which the median's fall through 1 misses day 40. */
export function judged(fit, course) {
  const days = fit.days.filter(({ r }) => r !== null);
  const dayOf = ({ date }) => (Date.parse(date) - Date.parse(dateOf(0))) / 86_400_000;
  const held = (key) =>
    days.filter((each) => each.r[key][0] <= course(dayOf(each)) && course(dayOf(each)) <= each.r[key][1])
      .length / days.length;
  const falls = days.filter(({ r }, i) => r.median < 1 && days[i - 1]?.r.median >= 1);
  return {
    ci90: held('ci90'),
    ci95: held('ci95'),
    miss: Math.min(...falls.map((each) => Math.abs(dayOf(each) - 40))),
  };
}
