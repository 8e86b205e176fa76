# The other generators in Julia. compare_peers.py runs this file as a child process, for one graph of one peer:
#
#     julia peers.jl PACKAGE FOLDER NAME=VALUE...
#
# It times the sampling of the sequences, the wiring, and writing the sorted edges and the communities to text files in
# the folder. A small graph goes first, so that compiling is left out. The result is a line of JSON.

import Random
import TOML

const Peer = Base.require(Main, Symbol(ARGS[1]))
const SEED = 1
# The number of tries for each sequence, as in the packages' example configs.
const TRIES = 1000

Base.@kwdef struct Parameters
    n::Int
    gamma::Float64
    min_degree::Int
    max_degree::Int
    beta::Float64
    min_size::Int
    max_size::Int
    xi::Float64
    overlap::Float64
end

"The degrees, and the graph that was asked to have them."
function build(p::Parameters)
    if p.overlap == 1
        degrees = Peer.sample_degrees(p.gamma, p.min_degree, p.max_degree, p.n, TRIES)
        sizes = Peer.sample_communities(p.beta, p.min_size, p.max_size, p.n, TRIES)
        return degrees, Peer.gen_graph(Peer.ABCDParams(degrees, sizes, nothing, p.xi, false, false))
    end
    degrees = Peer.sample_degrees_oo(p.gamma, p.min_degree, p.max_degree, p.n, TRIES)
    # The package takes the sizes before growth, after a count of outliers.
    smallest, largest = ceil(Int, p.min_size / p.overlap), floor(Int, p.max_size / p.overlap)
    sizes = Int32[0; Peer.sample_communities_oo(p.beta, smallest, largest, p.n, TRIES)]
    dimensions, rho = 2, 0.0
    return degrees, Peer.gen_graph_oo(Peer.ABCDParamsOO(degrees, sizes, p.xi, p.overlap, dimensions, rho))
end

function write_pairs(path, pairs)
    open(path, "w") do file
        foreach(pair -> println(file, pair[1], '\t', pair[2]), pairs)
    end
end

function measure(p::Parameters)
    Random.seed!(SEED)
    GC.gc()
    start = time_ns()
    degrees, graph = build(p)
    built = (time_ns() - start) / 1e9
    write_pairs("edges", sort!(collect(graph.edges)))
    write_pairs("communities", enumerate(graph.clusters))
    return built, (time_ns() - start) / 1e9, degrees, graph
end

"A vertex has one label, or with overlap a list of them. Julia iterates over a number as over a list of one."
count_between(edges, labels) = count(edge -> !any(in(labels[edge[1]]), labels[edge[2]]), edges)

peer_version() = TOML.parsefile(joinpath(pkgdir(Peer), "Project.toml"))["version"]

"Resident bytes, on Linux."
function peak_memory()
    Sys.islinux() || return "null"
    return 1024 * parse(Int, match(r"VmHWM:\s*(\d+)", read("/proc/self/status", String))[1])
end

"With no handler, the alarm ends the process even in a loop that never yields."
alarm(seconds) = ccall(:alarm, Cuint, (Cuint,), seconds)

function main()
    cd(ARGS[2])
    given = Dict(Symbol(name) => parse(Float64, value) for (name, value) in split.(ARGS[3:end], '='))
    p = Parameters((given[name] for name in fieldnames(Parameters))...)
    # Its communities are dense enough to need repairs, so those are compiled too.
    small = (n=2000, gamma=2.5, min_degree=5, max_degree=100, beta=1.5, min_size=50, max_size=400, xi=0.2)
    measure(Parameters(; small..., overlap=min(p.overlap, 2)))

    alarm(given[:time_limit])
    built, seconds, degrees, graph = measure(p)
    alarm(0)
    result = [
        "version" => repr(peer_version()),
        "built" => built,
        "seconds" => seconds,
        "peak_memory" => peak_memory(),
        "between" => count_between(graph.edges, graph.clusters),
        "degree_sum" => sum(degrees),
    ]
    println("\n{", join(("\"$name\": $value" for (name, value) in result), ", "), "}")
end

main()
