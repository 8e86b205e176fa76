"""A real network's two sides, its edges and its communities, as the Rust code takes them."""

from dataclasses import dataclass
from typing import Any

from . import _clusterings, _native, _networks
from ._digraph import Digraph
from ._graph import Graph
from ._values import path


@dataclass(frozen=True)
class Sides:
    given: "_native._Sides"
    #: The vertices as the graph has them, in its order, if it has names.
    own_names: list[Any]

    @classmethod
    def of(
        cls,
        graph: Any,
        communities: Any,
        form: _clusterings.Form | None,
        column: str | int | None,
        ends: _networks.Ends | None,
        first_id: int | None,
        directed: bool = False,
    ) -> "Sides":
        """`first_id` is the vertex of the first label in a file of communities."""
        if communities is None and isinstance(graph, (Graph, Digraph)):
            communities = graph.communities[graph._has_outlier_slot :]
        listing = _networks.attribute("communities", graph, column if communities is None else communities, form)
        if listing is not None:
            column = None
        elif communities is None and not _clusterings.is_file(graph):
            raise TypeError("`communities` is missing; give a clustering, or the name of a vertex attribute")
        elif communities is not None and not _clusterings.is_file(communities):
            listing = _clusterings.listing("communities", communities, form, column)
            column = None if listing.has_column else column

        network = _networks.network("graph", graph, ends, beside_file=listing is None, directed=directed)
        clustering: _clusterings.Given | None = None if communities is None or listing else path(communities)
        if listing is not None:
            _networks.name_our_vertices(communities, listing, network)
            clustering = _networks.on_existing_nodes(graph, listing).given("communities", network.spellings)
        reading = _clusterings.reading(form, first_id if listing is None else None, column)
        return cls((network.given, clustering, reading), network.names or [])

    def names(self, spelled: list[str]) -> list[Any]:
        """Each vertex's id in the input, from those that the Rust code gives as text."""
        return self.own_names + spelled[len(self.own_names) :]
