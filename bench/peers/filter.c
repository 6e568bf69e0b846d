// A bootstrap particle filter for the boarding school, written out by hand: binomial steps of an eighth of a day.
// Usage: filter PARTICLES RUNS COUNT... Prints the milliseconds of CPU for a run, and the mean log-likelihood.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "variates.h"

typedef struct { double S, I; } Particle;

static double filter(int count, int days, const double *data, Particle *now, Particle *next, double *weights) {
  const double beta = 1.8, step = 1. / 8, k = 10, recovery = -expm1(-0.5 * step);
  double total = 0;
  for (int i = 0; i < count; i++) now[i] = (Particle){762, 1};
  for (int day = 0; day < days; day++) {
    double y = data[day], constant = lgamma(y + k) - lgamma(k) - lgamma(y + 1) - y * log(k), greatest = -INFINITY, sum = 0;
    for (int i = 0; i < count; i++) {
      double S = now[i].S, I = now[i].I;
      for (int j = 0; j < 8; j++) {
        double infected = binomial(S, -expm1(-beta / 763 * I * step));
        I += infected - binomial(I, recovery), S -= infected;
      }
      next[i] = (Particle){S, I};
      weights[i] = constant + y * log(I) - (y + k) * log1p(I / k);
      if (weights[i] > greatest) greatest = weights[i];
    }
    for (int i = 0; i < count; i++) sum += weights[i] = exp(weights[i] - greatest);
    total += greatest + log(sum / count);
    double start = uniform(), reached = weights[0];
    for (int i = 0, at = 0; i < count; i++) {
      while (reached <= (i + start) * sum / count && at < count - 1) reached += weights[++at];
      now[i] = next[at];
    }
  }
  return total;
}

int main(int argc, char **argv) {
  int count = atoi(argv[1]), runs = atoi(argv[2]), days = argc - 3;
  double *data = malloc(days * sizeof *data), *weights = malloc(count * sizeof *weights), total = 0;
  Particle *now = malloc(count * sizeof *now), *next = malloc(count * sizeof *next);
  for (int day = 0; day < days; day++) data[day] = atof(argv[day + 3]);
  clock_t start = clock();
  for (int run = 0; run < runs; run++) total += filter(count, days, data, now, next, weights);
  printf("{\"milliseconds\": %g, \"check\": %.6f}\n", 1e3 * (clock() - start) / CLOCKS_PER_SEC / runs, total / runs);
}
