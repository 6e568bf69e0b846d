/* Times igraph's simple G(n, m) graph. Usage: igraph-gnm NODES DEGREE GRAPHS SEED
 * Prints the mean milliseconds per graph, and its number of edges. */
#include <igraph.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  long nodes = atol(argv[1]), degree = atol(argv[2]), graphs = atol(argv[3]), edges = 0;
  igraph_rng_seed(igraph_rng_default(), atol(argv[4]));
  double milliseconds = 0;
  /* The first graph warms up, and is not counted. */
  for (long i = 0; i <= graphs; i++) {
    igraph_t graph;
    double start = now();
    igraph_erdos_renyi_game_gnm(&graph, nodes, nodes * degree / 2, IGRAPH_UNDIRECTED, IGRAPH_NO_LOOPS);
    if (i > 0) milliseconds += now() - start;
    edges = igraph_ecount(&graph);
    igraph_destroy(&graph);
  }
  printf("{\"milliseconds\": %f, \"check\": %ld}\n", milliseconds / graphs, edges);
  return 0;
}
