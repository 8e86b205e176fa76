// Generates a graph with libabcd, runs label propagation on it, and prints each vertex's label on a line.
//
//   cargo build --release -p abcd-c
//   c++ -O2 examples/propagation.cpp -Icrates/abcd-c/include target/release/libabcd.a -lpthread -ldl -lm -o propagation
//   ./propagation "-n 100k --xi 0.3 --seed 1" > found.txt

#include <abcd.h>

#include <algorithm>
#include <cstdint>
#include <iostream>
#include <memory>
#include <numeric>
#include <random>
#include <vector>

namespace {

constexpr int kRounds = 10;

struct Rows {
    std::vector<uint64_t> offsets;
    std::vector<uint32_t> neighbours;
};

// In each round, the vertices take in random order the label that most of their neighbours have.
std::vector<uint32_t> propagate(const Rows &rows) {
    std::vector<uint32_t> labels(rows.offsets.size() - 1);
    std::iota(labels.begin(), labels.end(), 0);
    std::vector<uint32_t> order = labels;
    std::vector<uint32_t> votes(labels.size());
    std::vector<uint32_t> seen;
    std::mt19937 random(1);
    for (int round = 0; round < kRounds; round++) {
        std::shuffle(order.begin(), order.end(), random);
        for (uint32_t vertex : order) {
            seen.clear();
            for (uint64_t place = rows.offsets[vertex]; place < rows.offsets[vertex + 1]; place++) {
                uint32_t label = labels[rows.neighbours[place]];
                if (votes[label]++ == 0) seen.push_back(label);
            }
            // Ties are broken at random.
            std::shuffle(seen.begin(), seen.end(), random);
            for (uint32_t label : seen) {
                if (votes[label] > votes[labels[vertex]]) labels[vertex] = label;
            }
            for (uint32_t label : seen) votes[label] = 0;
        }
    }
    return labels;
}

int fail() {
    std::cerr << "error: " << abcd_error() << '\n';
    return 1;
}

}  // namespace

int main(int count, char **arguments) {
    const char *flags = count > 1 ? arguments[1] : "-n 10k --seed 1";
    std::unique_ptr<abcd_graph, decltype(&abcd_free)> graph(abcd_generate(flags), abcd_free);
    if (!graph) return fail();
    // The manifest has the seed and any warnings.
    std::cerr << abcd_manifest(graph.get()) << '\n';

    Rows rows;
    rows.offsets.resize(abcd_vertices(graph.get()) + 1);
    rows.neighbours.resize(2 * abcd_edges(graph.get()));
    if (abcd_csr(graph.get(), rows.offsets.data(), rows.neighbours.data()) != 0) return fail();
    // The rows are a copy, so the graph's memory can go before the work.
    graph.reset();

    for (uint32_t label : propagate(rows)) std::cout << label << '\n';
}
