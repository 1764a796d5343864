#include <throng/networks/graph.hpp>

namespace throng {

void detail::check_link_count(std::int64_t links) {
  if (links <= max_index / 2) return;
  throw InputError(fmt::format("a graph has at most {} links, not {}", max_index / 2, links));
}

std::vector<Link> small_world(Index vertices, Index degree, double rewiring, RandomStream stream) {
  if (vertices < 0 || degree < 0 || degree % 2 != 0) {
    throw InputError(
        fmt::format("a small world needs an even degree and 0 or more vertices, not {} and {}",
                    degree, vertices));
  }
  const Index ahead = min(degree / 2, vertices / 2);
  detail::check_link_count(std::int64_t{vertices} * ahead);
  std::vector<Link> links;
  links.reserve(static_cast<std::size_t>(vertices) * ahead);
  for (Index from = 0; from < vertices; ++from) {
    Random random(stream, from);
    for (Index k = 1; k <= ahead; ++k) {
      const Index hop = random.uniform<double>() < rewiring ? 1 + random.below(vertices - 1) : k;
      links.push_back({from, static_cast<Index>((std::int64_t{from} + hop) % vertices)});
    }
  }
  return links;
}

std::vector<Link> erdos_renyi(Index vertices, double mean_degree, RandomStream stream) {
  if (vertices < 0 || !(mean_degree >= 0))
    throw InputError(fmt::format(
        "a random graph needs 0 or more vertices and a mean degree of 0 or more, not {} and {}",
        vertices, mean_degree));
  const double chance = min(1.0, mean_degree / max(1, vertices - 1));
  detail::check_link_count(static_cast<std::int64_t>(chance * vertices * (vertices - 1.0) / 2));
  const double rate = chance == 1 ? HUGE_VAL : chance < 1e-8 ? chance : -math::log(1 - chance);
  std::vector<Link> links;
  for (Index from = 1; from < vertices && chance > 0; ++from) {
    // It jumps from link to link, and so takes no time for the pairs between (Batagelj and
    // Brandes).
    Random random(stream, from);
    const auto gap = [&] { return math::floor(-math::log(1 - random.uniform<double>()) / rate); };
    double to = gap();
    while (to < from) {
      links.push_back({from, static_cast<Index>(to)});
      to += 1 + gap();
    }
  }
  return links;
}

std::vector<Link> barabasi_albert(Index vertices, Index links_each, RandomStream stream) {
  if (links_each < 1 || vertices <= links_each)
    throw InputError(
        fmt::format("a scale-free graph needs 1 or more links for each vertex, and more vertices "
                    "than that, not {} and {}",
                    links_each, vertices));
  detail::check_link_count(std::int64_t{vertices - links_each} * links_each);
  std::vector<Link> links;
  links.reserve(static_cast<std::size_t>(vertices - links_each) * links_each);
  for (Index leaf = 1; leaf <= links_each; ++leaf) links.push_back({leaf, 0});
  std::vector<Index> picked_by(vertices, none);
  for (Index from = links_each + 1; from < vertices; ++from) {
    Random random(stream, from);
    const auto earlier = static_cast<Index>(links.size());
    while (std::ssize(links) < earlier + links_each) {
      // Each vertex is at as many ends of links as its degree.
      const Index end = random.below(2 * earlier);
      const Index to = end % 2 == 0 ? links[end / 2].from : links[end / 2].to;
      if (std::exchange(picked_by[to], from) != from) links.push_back({from, to});
    }
  }
  return links;
}

}  // namespace throng
