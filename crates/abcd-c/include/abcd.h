/* libabcd: ABCD random graphs with planted communities, for C99 and C++.
 *
 * Vertices and communities count from 0. Any thread may call any function, and several may read one graph at once.
 * The library prints nothing, installs no signal handler, and stops its threads when a call is done.
 * A null graph is a failure, except to abcd_free. */
#ifndef ABCD_H
#define ABCD_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct abcd_graph abcd_graph;

/* Generates the graph that `abcd generate` makes from these flags, such as "-n 1M --xi 0.3 --seed 1".
 * Returns NULL on failure.
 *
 * It takes the flags that decide a graph, --config and --threads (-j), and no flag about output. It refuses a
 * hypergraph. The text is UTF-8. It is split as a POSIX shell splits it, with quotes and backslashes, but nothing
 * is expanded. */
abcd_graph *abcd_generate(const char *flags);

/* The cause of this thread's last failure, or "" if there was none. It is valid until the thread fails again or ends. */
const char *abcd_error(void);

/* The number of vertices, n. Returns 0 on failure. */
uint64_t abcd_vertices(const abcd_graph *graph);

/* The number of edges or arcs, m. Returns 0 on failure. */
uint64_t abcd_edges(const abcd_graph *graph);

/* 1 if the graph is directed, as --directed makes it, and else 0. Returns 0 on failure. */
int abcd_is_directed(const abcd_graph *graph);

/* Fills the caller's n + 1 offsets and 2m neighbours, on the threads that the flags asked for. Returns 0 on success.
 *
 * The neighbours of v ascend from neighbours[offsets[v]] to just before neighbours[offsets[v + 1]]. Each edge is in the
 * rows of both its ends, so a loop is twice in its row. Weights are left out. With no edges, neighbours may be NULL.
 *
 * A directed graph has only m neighbours: each arc's target is in the row of its source. */
int abcd_csr(const abcd_graph *graph, uint64_t *offsets, uint32_t *neighbours);

/* Fills the caller's n labels with each vertex's community. Returns 0 on success, and fails if communities overlap.
 * Communities descend by size. If there are outliers, they come first, as community 0. */
int abcd_membership(const abcd_graph *graph, uint32_t *labels);

/* The manifest as JSON, with the parameters, the seed and the warnings. It is valid until the graph is freed.
 * Returns NULL on failure. */
const char *abcd_manifest(const abcd_graph *graph);

/* Frees a graph. NULL is ignored. */
void abcd_free(abcd_graph *graph);

#ifdef __cplusplus
}
#endif

#endif
