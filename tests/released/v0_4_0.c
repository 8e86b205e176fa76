/* A program written against libabcd 0.4.0. It is never edited. */
#include <abcd.h>
#include <assert.h>
#include <stdlib.h>
#include <string.h>

static void use(const char *flags, int is_directed) {
    abcd_graph *graph = abcd_generate(flags);
    assert(graph != NULL);
    assert(abcd_is_directed(graph) == is_directed);
    assert(strstr(abcd_manifest(graph), "\"fingerprint\"") != NULL);

    uint64_t vertices = abcd_vertices(graph);
    uint64_t entries = (is_directed ? 1 : 2) * abcd_edges(graph);
    uint64_t *offsets = malloc((vertices + 1) * sizeof *offsets);
    uint32_t *neighbours = malloc(entries * sizeof *neighbours);
    uint32_t *labels = malloc(vertices * sizeof *labels);
    int status = abcd_csr(graph, offsets, neighbours);
    assert(status == 0);
    status = abcd_membership(graph, labels);
    assert(status == 0);
    abcd_free(graph);

    uint64_t between = 0;
    for (uint64_t vertex = 0; vertex < vertices; vertex++) {
        for (uint64_t entry = offsets[vertex]; entry < offsets[vertex + 1]; entry++) {
            between += labels[vertex] != labels[neighbours[entry]];
        }
    }
    assert(vertices == 3000 && offsets[vertices] == entries);
    assert(between > 0.27 * entries && between < 0.33 * entries);
    free(offsets);
    free(neighbours);
    free(labels);
}

int main(void) {
    use("-n 3k --mu 0.3 --seed 1 -j 2", 0);
    use("-n 3k --mu 0.3 --seed 1 --directed", 1);
    use("-n 3k --mu 0.3 --seed 1 --steps 2 --snapshot 2", 0);

    abcd_graph *refused = abcd_generate("-n 3k --xi 2");
    assert(refused == NULL && strstr(abcd_error(), "--xi") != NULL);
    abcd_free(refused);
    return 0;
}
