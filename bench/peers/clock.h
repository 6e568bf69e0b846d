#include <time.h>

/* Milliseconds from some fixed moment. */
static double now(void) {
  struct timespec clock;
  clock_gettime(CLOCK_MONOTONIC, &clock);
  return clock.tv_sec * 1e3 + clock.tv_nsec / 1e6;
}
