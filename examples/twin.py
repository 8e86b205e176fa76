"""Makes synthetic twins of a real network from its degrees, community sizes and mixing, and compares them with it.

The network is Knuth's co-appearances in Les Misérables, which ships with networkx. Louvain finds its communities.

Needs: pip install networkx
"""

import statistics
import warnings
from collections import Counter
from typing import Any

import abcdgen
import networkx


def measure(graph: Any) -> dict[str, float]:
    community = dict(graph.nodes(data="community"))
    groups = networkx.utils.groups(community).values()
    return {
        "edges": graph.number_of_edges(),
        "mixing": statistics.mean(community[u] != community[v] for u, v in graph.edges),
        "modularity": networkx.community.modularity(graph, groups, weight=None),
        "transitivity": networkx.transitivity(graph),
    }


def main() -> None:
    real = networkx.les_miserables_graph()
    for number, members in enumerate(networkx.community.louvain_communities(real, weight=None, seed=1)):
        networkx.set_node_attributes(real, dict.fromkeys(members, number), "community")
    measured = measure(real)
    degrees = [degree for _, degree in real.degree]
    sizes = list(Counter(community for _, community in real.nodes(data="community")).values())

    # The hubs have more neighbours than any community has members. The table shows what that does to the mixing.
    warnings.simplefilter("ignore", abcdgen.ModelWarning)
    twins = [abcdgen.generate(degrees=degrees, sizes=sizes, mu=measured["mixing"], seed=seed) for seed in range(20)]
    rows = [measure(twin.to_networkx()) for twin in twins]
    print(f"{'':14}{'real':>8}{'twins':>9}")
    for name, value in measured.items():
        print(f"{name:14}{value:8.3f}{statistics.mean(row[name] for row in rows):9.3f}")


if __name__ == "__main__":
    main()
