/* Times igraph_sir on a random graph. Usage: igraph-sir NODES DEGREE OUTBREAKS SEED
 * Prints the mean milliseconds per outbreak that takes off, and the mean number ever infected. */
#include <igraph.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"

/* One outbreak from one node. Recovery is 1, because igraph 0.10.2 aborts on rounding error at 0.04. */
static double outbreak(const igraph_t *graph, double rate, double *infected) {
  igraph_vector_ptr_t results;
  igraph_vector_ptr_init(&results, 0);
  double start = now();
  igraph_sir(graph, rate, 1, 1, &results);
  double elapsed = now() - start;
  igraph_sir_t *result = VECTOR(results)[0];
  *infected = igraph_vector_int_tail(&result->no_r);
  igraph_sir_destroy(result);
  igraph_vector_ptr_destroy_all(&results);
  return elapsed;
}

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  long nodes = atol(argv[1]), degree = atol(argv[2]), wanted = atol(argv[3]);
  igraph_rng_seed(igraph_rng_default(), atol(argv[4]));
  igraph_t graph;
  igraph_erdos_renyi_game_gnm(&graph, nodes, nodes * degree / 2, IGRAPH_UNDIRECTED, IGRAPH_NO_LOOPS);

  /* A call in which nothing spreads costs only igraph's set-up, which is left out. The first one warms up. */
  double infected, set_up = 0;
  outbreak(&graph, 0, &infected);
  for (int i = 0; i < 3; i++) set_up += outbreak(&graph, 0, &infected) / 3;

  double milliseconds = 0, ever_infected = 0;
  for (long taken_off = 0; taken_off < wanted;) {
    double elapsed = outbreak(&graph, 1, &infected);
    if (infected < nodes / 2) continue;
    milliseconds += elapsed - set_up;
    ever_infected += infected;
    taken_off++;
  }
  printf("{\"milliseconds\": %f, \"check\": %f}\n", milliseconds / wanted, ever_infected / wanted);
  return 0;
}
