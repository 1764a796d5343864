// The part of a Graph that one MPI rank holds: the links of a block of vertices.
#pragma once

#include <throng/networks/graph.hpp>

#include "graph_kernels.hpp"

namespace throng::detail {

/// Calls its argument for each link that this rank was given. It may be called several times.
using LinkSource = std::function<void(const std::function<void(std::span<const Link>)>&)>;

/// Throws InputError on a link that leaves the vertices.
void check_link(Link link, Index vertices);

/// The links of all ranks that have an end among this rank's share of the vertices.
std::vector<Link> links_of_own_vertices(const Ranks& ranks, Index vertices,
                                        const LinkSource& source);

/// Numbers the `own` vertices and the others that those links lead to from 0, and returns their old
/// numbers, which rise.
std::vector<Index> renumber(std::vector<Link>& links, Share own);

/// What Graph::hash() would give on one rank, and the halves of all links. This rank's own
/// vertices are those of `held` from `first` on, and `numbers` are from renumber().
std::pair<std::uint64_t, std::int64_t> hash_of_whole(const Executor& executor, const Crs& held,
                                                     Index first, Share own,
                                                     const std::vector<Index>& numbers);

}  // namespace throng::detail
