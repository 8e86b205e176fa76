"""Turns a clustering of any library into the arrays that the Rust code takes. That code alone matches the vertices."""

import os
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, Literal

import numpy as np

from . import _frames, _ids
from ._ids import Directory, Ids, Positions, encode
from ._messages import warn
from ._values import count, path

Form = Literal["labels", "pairs", "sets"]
#: A file; or a name, the vertices unless the labels are in order, the labels, the words that all ids refer to, and
#: the directory in which the vertices are positions.
Given = str | tuple[str, Ids | None, Ids, list[str], Directory | None]

#: NetworKit's label for a node that is in no cluster, or does not exist.
_NETWORKIT_NONE = 2**64 - 1


@dataclass
class Listing:
    """Labels, each with its vertex unless they are in order. With `positions`, the vertices are places in `namings`."""

    labels: Any
    vertices: Any = None
    positions: Positions | None = None
    length: int = 0
    namings: Mapping[str, Any] = field(default_factory=dict)
    has_column: bool = False

    @classmethod
    def of_pairs(cls, pairs: Iterable[Any]) -> "Listing":
        pairs = list(pairs)
        return cls([label for _, label in pairs], [vertex for vertex, _ in pairs])

    @classmethod
    def in_order(cls, labels: Any) -> "Listing":
        """A clustering from each vertex's label, or of its list of them."""
        is_plain = isinstance(labels, np.ndarray) and labels.dtype != object
        if is_plain or not any(map(_is_collection, labels)):
            return cls(labels, length=len(labels))
        listing = cls.of_pairs(_vertex_pairs(dict(enumerate(labels))))
        listing.positions, listing.length = "order", len(labels)
        return listing

    def named(self, positions: Positions, namings: Mapping[str, Any]) -> "Listing":
        if namings:
            self.positions, self.namings = positions, namings
        return self

    def given(self, name: str, spellings: Mapping[Any, str] | None = None) -> Given:
        """`spellings` are those of a graph's nodes."""
        if not len(self.labels):
            raise ValueError(f"`{name}` is empty")

        def spelled(names: Any) -> Any:
            return [spellings.get(vertex, vertex) for vertex in names] if spellings else names

        words: list[str] = []
        directory = None
        vertices = self.vertices
        if self.positions is not None:
            namings = {title: spelled(names) for title, names in self.namings.items()}
            directory = _ids.directory(self.positions, self.length, namings, words)
        elif vertices is not None:
            vertices = spelled(vertices)
        ids = None if vertices is None else encode(vertices, words)
        return f"`{name}`", ids, encode(self.labels, words), words, directory


def reading(form: str | None, first_id: int | None, column: Any) -> tuple[str | None, int | None, str | None]:
    return (
        form,
        None if first_id is None else count("first_id", first_id, 0, 1),
        None if column is None else str(column),
    )


def is_file(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def given(name: str, clustering: Any) -> Given:
    return path(clustering) if is_file(clustering) else listing(name, clustering).given(name)


def listing(name: str, clustering: Any, form: str | None = None, column: Any = None) -> Listing:
    """`name` is the argument's, for messages. `column` holds the labels, if the clustering is a table that has it."""
    if hasattr(clustering, "getVector"):
        return Listing.in_order(np.array(clustering.getVector(), np.uint64))
    if hasattr(clustering, "subsetsOf"):
        return Listing.in_order([clustering.subsetsOf(vertex) for vertex in range(clustering.numberOfElements())])
    if hasattr(clustering, "columns"):
        return _of_frame(name, clustering, form, column)
    if hasattr(clustering, "to_dict") and getattr(clustering, "ndim", 0) == 1:
        return _of_series(name, clustering, form)
    if hasattr(clustering, "memberships"):
        return Listing.in_order(clustering.memberships if clustering.manifest["overlap"] else clustering.membership)
    if hasattr(clustering, "membership"):
        graph = getattr(clustering, "graph", None)
        return Listing.in_order(clustering.membership).named("ids", {} if graph is None else _ids.igraph_names(graph))
    if hasattr(clustering, "as_clustering"):
        raise TypeError(f"`{name}` is a dendrogram; cut it with its method as_clustering()")
    if hasattr(clustering, "tocoo"):
        return _of_matrix(clustering)
    if hasattr(clustering, "adjacency") or hasattr(clustering, "get_edgelist"):
        raise TypeError(f"`{name}` is a graph; give `column`, the name of the attribute that holds its communities")
    return _of_plain(name, getattr(clustering, "communities", clustering), form)


def _is_collection(value: object) -> bool:
    return isinstance(value, (Set, list, tuple, range, np.ndarray))


def without_removed_nodes(clustering: Any, listed: Listing, other: Listing) -> Listing:
    """A NetworKit partition by the nodes that it labels, unless the other side is a bare list that labels more."""
    if not hasattr(clustering, "getVector"):
        return listed
    exists = listed.labels != _NETWORKIT_NONE
    is_bare = other.vertices is None and other.positions is None
    if exists.all() or is_bare and not np.array_equal(np.asarray(other.labels) != _NETWORKIT_NONE, exists):
        return listed
    return Listing(listed.labels[exists], np.flatnonzero(exists))


def _of_frame(name: str, frame: Any, form: str | None, column: Any) -> Listing:
    title = _frames.chosen(frame, column, form)
    if form == "sets" and title is not None and (members := _as_members(frame[title])):
        listed = _of_sets(members)
        listed.has_column = True
        return listed
    labels, positions, namings, has_column = _frames.of_frame(name, frame, title)
    listed = Listing.in_order(labels).named(positions, namings)
    listed.has_column = has_column
    return listed


def _as_members(cells: Any) -> list[Any] | None:
    """Each row's vertices, if the cells are collections, or texts with spaces or commas between the vertices."""
    if all(map(_is_collection, cells)):
        return list(cells)
    lists = [str(cell).strip("[]{}").replace(",", " ").split() for cell in cells]
    return lists if any(len(members) > 1 for members in lists) else None


def _of_series(name: str, series: Any, form: str | None) -> Listing:
    labels = _frames.values(series)
    if not _frames.has_default_index(series):
        vertices = list(series.index) if series.index.nlevels > 1 else _frames.values(series.index)
        if labels.dtype != object:
            return Listing(labels, vertices)
        if form == "sets":
            return _of_sets(labels)
        return Listing.in_order(labels).named("lines", {"index": vertices})
    listed = _of_plain(name, labels, form)
    is_by_position = listed.vertices is None or listed.positions is not None
    return listed.named("rows", {"index": np.arange(len(labels))}) if is_by_position else listed


def _of_matrix(matrix: Any) -> Listing:
    """A row for each vertex, and a column for each cluster."""
    if matrix.ndim != 2:
        return Listing.in_order(matrix.toarray())
    vertices, labels = matrix.nonzero()
    unlisted = np.setdiff1d(np.arange(matrix.shape[0]), vertices)
    labels = np.concatenate([labels, np.full(len(unlisted), -1)])
    return Listing(labels, np.concatenate([vertices, unlisted]), "order", matrix.shape[0])


def _of_plain(name: str, clustering: Any, form: str | None) -> Listing:
    """Reads a clustering from an array, a dict, or any iterable of labels, pairs or sets."""
    if isinstance(clustering, Set) and not all(map(_is_collection, clustering)) or not isinstance(clustering, Iterable):
        raise TypeError(f"`{name}` must be labels, a dict, a list of sets, a library's clustering or a file")
    if isinstance(clustering, Mapping):
        return _of_dict(name, clustering, form)
    if hasattr(clustering, "__array__") and np.asarray(clustering).dtype != object:
        labels = np.asarray(clustering)
        if labels.shape[1:] not in ((), (1,)) or not labels.size:
            raise ValueError(f"`{name}` has shape {labels.shape}; it must have one label for each vertex")
        return Listing.in_order(labels.reshape(-1))
    items = list(clustering)
    if not items or not all(map(_is_collection, items)):
        return Listing.in_order(items)
    form = form or _form_of_lists(name, items)
    if form == "labels":
        return Listing.in_order(items)
    if form == "sets":
        return _of_sets(items)
    if any(len(item) != 2 for item in items):
        raise ValueError(f"`form` is pairs, but `{name}` has an item that is not a vertex and its label")
    return Listing.of_pairs(items)


def _form_of_lists(name: str, lists: list[Any]) -> Form:
    """Whether these are each vertex's clusters, as in `Graph.memberships`, pairs, or each cluster's vertices."""
    if any(isinstance(own, Set) for own in lists):
        return "sets"
    are_twos = all(isinstance(own, tuple) and len(own) == 2 for own in lists)
    if are_twos and len({own[0] for own in lists}) == len(lists) > len({own[1] for own in lists}):
        _doubt(f"each tuple of `{name}` was read as a vertex and its label")
        return "pairs"
    members = [member for own in lists for member in own]
    if not all(isinstance(member, Integral) for member in members) or max(members, default=0) >= len(lists) - 1:
        return "sets"
    if 2 * len(set(members)) > len(lists):
        _doubt(f"each list of `{name}` was read as one vertex's clusters")
    return "labels"


def _doubt(guess: str) -> None:
    warn([f"{guess}; if it is a cluster's vertices, give a list of sets"])


def _of_sets(sets: Any) -> Listing:
    clusters = _if_one_for_each_member(sets) or sets
    return Listing.of_pairs((vertex, label) for label, members in enumerate(clusters) for vertex in members)


def _if_one_for_each_member(sets: Any) -> list[frozenset[Any]] | None:
    """The different sets, if they are disjoint and each stands once for each member, as in networkx's LFR graphs."""
    if len(sets) == 0 or max(map(len, sets)) > len(sets):
        return None
    objects = {id(members): members for members in sets}
    distinct = list(dict.fromkeys(map(frozenset, objects.values())))
    is_partition = sum(map(len, distinct)) == len(frozenset().union(*distinct)) == len(sets)
    return distinct if is_partition and sum(map(len, sets)) == sum(len(own) ** 2 for own in distinct) else None


def _vertex_pairs(labels: Mapping[Any, Any]) -> list[tuple[Any, Any]]:
    lists = {vertex: own if _is_collection(own) else [own] for vertex, own in labels.items()}
    return [(vertex, label) for vertex, own in lists.items() for label in (own if len(own) else [-1])]


def _of_dict(name: str, clustering: Mapping[Any, Any], form: str | None) -> Listing:
    if form == "sets":
        lists = {label: own if _is_collection(own) else [own] for label, own in clustering.items()}
        return Listing.of_pairs((vertex, label) for label, members in lists.items() for vertex in members)
    holds_itself = all(isinstance(own, (Set, list, tuple)) and vertex in own for vertex, own in clustering.items())
    if holds_itself and (clusters := _if_one_for_each_member(list(clustering.values()))):
        return _of_sets(clusters)
    pairs = _vertex_pairs(clustering)
    labels = len({label for _, label in pairs})
    # Read as vertices' clusters, these would be many clusters of one vertex each.
    if form is None and len(pairs) == labels > 2 * len(clustering):
        guess = f"each value of `{name}` was read as a cluster's vertices"
        warn([f"{guess}; if it is one vertex's clusters, give `form` as labels"])
        return _of_dict(name, clustering, "sets")
    if form is None and len(pairs) > len(clustering) and labels > len(clustering):
        _doubt(f"each value of `{name}` was read as one vertex's clusters")
    return Listing.of_pairs(pairs)
