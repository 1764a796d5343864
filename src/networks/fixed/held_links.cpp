#include "held_links.hpp"

#include <numeric>

namespace throng::detail {

void check_link(Link link, Index vertices) {
  if (min(link.from, link.to) >= 0 && max(link.from, link.to) < vertices) return;
  throw InputError(fmt::format("the link from {} to {} leaves the graph's {} vertices", link.from,
                               link.to, vertices));
}

std::vector<Link> links_of_own_vertices(const Ranks& ranks, Index vertices,
                                        const LinkSource& source) {
  const auto owner = [&](Index vertex) {
    return static_cast<int>(((vertex + std::int64_t{1}) * ranks.count - 1) / vertices);
  };
  std::vector<Link> own;
  std::uint64_t hash = 0;
  source([&](std::span<const Link> links) {
    for (const Link link : links) {
      check_link(link, vertices);
      hash = hash_with(hash_with(hash, link.from), link.to);
      if (owner(link.from) == ranks.rank || owner(link.to) == ranks.rank) own.push_back(link);
    }
  });
  // Where all were given the same links, each has all that it needs.
  const std::vector<std::uint64_t> hashes = ranks.gather(hash);
  if (std::count(hashes.begin(), hashes.end(), hash) == ranks.count) return own;

  std::vector<std::string> parcels(ranks.count);
  std::size_t waiting = 0;
  const auto send = [&](bool has_more) {
    for (const std::string& parcel : ranks.post(parcels)) {
      const std::vector<Link> links = from_bytes<Link>(parcel);
      own.insert(own.end(), links.begin(), links.end());
    }
    parcels.assign(ranks.count, {});
    waiting = 0;
    return ranks.highest(has_more ? 1 : 0) > 0;
  };
  source([&](std::span<const Link> links) {
    for (const Link link : links) {
      const int one = owner(link.from), other = owner(link.to);
      if (one != ranks.rank) parcels[one] += as_bytes<Link>({&link, 1});
      if (other != ranks.rank && other != one) parcels[other] += as_bytes<Link>({&link, 1});
      // What one rank gets in a round must stay under 2 GB.
      if (++waiting >= std::size_t{1 << 24} / ranks.count) send(true);
    }
  });
  while (send(false)) {
  }
  return own;
}

std::vector<Index> renumber(std::vector<Link>& links, Share own) {
  std::vector<Index> numbers(own.size);
  std::iota(numbers.begin(), numbers.end(), own.first);
  const auto is_own = [&](Index vertex) {
    return vertex >= own.first && vertex < own.first + own.size;
  };
  for (const auto& [from, to] : links) {
    if (!is_own(from) || !is_own(to)) numbers.push_back(is_own(from) ? to : from);
  }
  std::sort(numbers.begin(), numbers.end());
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  numbers.shrink_to_fit();
  const auto place_of = [&](std::int64_t vertex) {
    return static_cast<Index>(std::lower_bound(numbers.begin(), numbers.end(), vertex) -
                              numbers.begin());
  };
  const auto shift = static_cast<Index>(place_of(own.first) - own.first);
  for (Link& link : links) {
    for (Index* end : {&link.from, &link.to}) *end = is_own(*end) ? *end + shift : place_of(*end);
  }
  return numbers;
}

std::pair<std::uint64_t, std::int64_t> hash_of_whole(const Executor& executor, const Crs& held,
                                                     Index first, Share own,
                                                     const std::vector<Index>& numbers) {
  const Ranks& ranks = executor.ranks();
  const Index begin = held.starts[first], end = held.starts[first + own.size];
  const Share halves = ranks.place(end - begin);
  // Places past the limit of one rank wrap round.
  const auto term = [](std::int64_t place, std::int64_t value) {
    return hash_with(hash_with(0, static_cast<Index>(place)), static_cast<Index>(value));
  };
  Tally<std::uint64_t> hash;
  for (Index i = 0; i < own.size + (ranks.rank + 1 == ranks.count ? 1 : 0); ++i)
    hash.value += term(own.first + i, halves.first + held.starts[first + i] - begin);
  for (Index place = begin; place < end; ++place)
    hash.value += 3 * term(halves.first + place - begin, numbers[held.entries[place]]);
  return {ranks.join(hash).value, halves.size};
}

}  // namespace throng::detail
