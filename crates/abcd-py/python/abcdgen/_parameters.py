"""The types of the model's keywords. Do not edit: `python scripts/type_keywords.py` writes this file."""

from typing import Literal, TypedDict

from ._types import Compression, Data, Format, HypergraphFormat, Path, Real, Reals, Swept, Switch


class ModelKeywords(TypedDict, total=False):
    """The keywords that `generate` does not name itself."""

    vertices: Real | None
    model: Literal["configuration", "chung-lu", "chung_lu"] | None
    multigraph: Switch | None
    order: Literal["degree", "input", "random", "community"] | None
    max_iter: Real | None
    seed: Real | None
    connected: Switch | None
    preset: Literal["lfr-small", "lfr_small", "lfr-big", "lfr_big", "girvan-newman", "girvan_newman"] | None
    gamma: Real | None
    min_degree: Real | None
    avg_degree: Real | None
    max_degree: Real | None
    degrees: Data | None
    beta: Real | None
    min_size: Real | None
    max_size: Real | None
    sizes: Data | None
    membership: Data | None
    outliers: Real | None
    overlap: Real | None
    dimensions: Real | None
    rho: Real | None
    shared_vertices: Real | str | None
    shared_by: Real | None
    clustering_coefficient: Real | None
    xi: Real | Data | None
    mu: Real | None
    local: Switch | None
    xi_file: Data | None
    inside_degrees: Data | None
    affinity: Data | None
    exact_mixing: Switch | None
    macro_min_size: Real | None
    macro_max_size: Real | None
    macro_xi: Real | None
    macro_mu: Real | None
    weight_mu: Real | None
    strength_exponent: Real | None
    features: Real | None
    feature_signal: Real | None
    out_degrees: Data | None
    out_degrees_file: Data | None
    steps: Real | None
    moves: Real | None
    churn: Real | None
    splits: Real | None
    merges: Real | None
    births: Real | None
    deaths: Real | None
    snapshot: Real | None
    purity: Data | None
    purity_file: Data | None


class GraphKeywords(ModelKeywords, total=False):
    """All the keywords that describe one graph."""

    n: Real | None
    config: Path | None
    edge_sizes: Reals | None
    directed: Switch | None


class GridKeywords(TypedDict, total=False):
    """The keywords of a sweep, with one value or several."""

    n: Swept[Real] | None
    config: Swept[Path] | None
    edge_sizes: Swept[Reals] | None
    directed: Swept[Switch] | None
    vertices: Swept[Real] | None
    model: Swept[Literal["configuration", "chung-lu", "chung_lu"]] | None
    multigraph: Swept[Switch] | None
    order: Swept[Literal["degree", "input", "random", "community"]] | None
    max_iter: Swept[Real] | None
    seed: Swept[Real] | None
    connected: Swept[Switch] | None
    preset: Swept[Literal["lfr-small", "lfr_small", "lfr-big", "lfr_big", "girvan-newman", "girvan_newman"]] | None
    gamma: Swept[Real] | None
    min_degree: Swept[Real] | None
    avg_degree: Swept[Real] | None
    max_degree: Swept[Real] | None
    degrees: Swept[Data] | None
    beta: Swept[Real] | None
    min_size: Swept[Real] | None
    max_size: Swept[Real] | None
    sizes: Swept[Data] | None
    membership: Swept[Data] | None
    outliers: Swept[Real] | None
    overlap: Swept[Real] | None
    dimensions: Swept[Real] | None
    rho: Swept[Real] | None
    shared_vertices: Swept[Real | str] | None
    shared_by: Swept[Real] | None
    clustering_coefficient: Swept[Real] | None
    xi: Swept[Real | Data] | None
    mu: Swept[Real] | None
    local: Swept[Switch] | None
    xi_file: Swept[Data] | None
    inside_degrees: Swept[Data] | None
    affinity: Swept[Data] | None
    exact_mixing: Swept[Switch] | None
    macro_min_size: Swept[Real] | None
    macro_max_size: Swept[Real] | None
    macro_xi: Swept[Real] | None
    macro_mu: Swept[Real] | None
    weight_mu: Swept[Real] | None
    strength_exponent: Swept[Real] | None
    features: Swept[Real] | None
    feature_signal: Swept[Real] | None
    out_degrees: Swept[Data] | None
    out_degrees_file: Swept[Data] | None
    steps: Swept[Real] | None
    moves: Swept[Real] | None
    churn: Swept[Real] | None
    splits: Swept[Real] | None
    merges: Swept[Real] | None
    births: Swept[Real] | None
    deaths: Swept[Real] | None
    snapshot: Swept[Real] | None
    purity: Swept[Data] | None
    purity_file: Swept[Data] | None


class BenchmarkKeywords(GridKeywords, total=False):
    """The keywords of a sweep and of its files' layout."""

    format: Format | HypergraphFormat
    compress: Compression | None
    parts: int | None
    first_id: int | None
