// The random numbers of the peers in C.
#include <math.h>
#include <stdint.h>

static uint64_t s[4] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 0x2545f4914f6cdd1d};
static inline double uniform(void) {
  uint64_t result = s[0] + s[3], t = s[1] << 17;
  s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3], s[2] ^= t, s[3] = s[3] << 45 | s[3] >> 19;
  return ((result >> 11) + 0.5) * 0x1p-53;
}

// Inversion for small means, and otherwise Hormann's transformed rejection. Needs p <= 0.5.
static double binomial(double n, double p) {
  if (n == 0 || p <= 0) return 0;
  double odds = p / (1 - p);
  if (n * p < 10) {
    double k = 0, term = exp(n * log1p(-p));
    for (double u = uniform() - term; u >= 0 && k < n; u -= term) k++, term *= odds * (n - k + 1) / k;
    return k;
  }
  double sd = sqrt(n * p * (1 - p)), b = 1.15 + 2.53 * sd, a = -0.0873 + 0.0248 * b + 0.01 * p;
  for (;;) {
    double u = uniform() - 0.5, v = uniform(), margin = 0.5 - fabs(u);
    double k = floor((2 * a / margin + b) * u + n * p + 0.5), mode = floor((n + 1) * p);
    if (k < 0 || k > n) continue;
    if (margin >= 0.07 && v <= 0.92 - 4.2 / b) return k;
    double ratio = lgamma(mode + 1) + lgamma(n - mode + 1) - lgamma(k + 1) - lgamma(n - k + 1) + (k - mode) * log(odds);
    if (log(v * (2.83 + 5.1 / b) * sd / (a / (margin * margin) + b)) <= ratio) return k;
  }
}
