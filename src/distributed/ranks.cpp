#include <throng/distributed/seam/ranks.hpp>

#include <throng/core/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace throng::detail {

std::int64_t Ranks::highest(std::int64_t mine) const {
  if (!several()) return mine;
  const std::vector<std::int64_t> all = gather(mine);
  return *std::max_element(all.begin(), all.end());
}

Share Ranks::place(std::int64_t mine) const {
  if (!several()) return {0, mine};
  const std::vector<std::int64_t> all = gather(mine);
  return {std::reduce(all.begin(), all.begin() + rank), std::reduce(all.begin(), all.end())};
}

std::vector<std::string> Ranks::post(const std::vector<std::string>& parcels) const {
  if (!several()) return parcels;
  const auto check = [](std::size_t bytes) {
    if (bytes > max_index) throw Error("a rank cannot pass on 2 GB at once; use more ranks");
    return bytes;
  };
  std::string out;
  std::vector<Index> sent, received(count);
  for (const std::string& parcel : parcels) {
    check(out.append(parcel).size());
    sent.push_back(static_cast<Index>(parcel.size()));
  }
  network->announce(sent, received);
  std::string in(check(std::accumulate(received.begin(), received.end(), std::size_t{0})), '\0');
  network->exchange(out.data(), sent, in.data(), received, 1);
  std::vector<std::string> arrived(count);
  for (Index from = 0, start = 0; from < count; start += received[from++])
    arrived[from] = in.substr(start, received[from]);
  return arrived;
}

std::vector<std::string> Ranks::gather_text(const std::string& mine) const {
  return post(std::vector<std::string>(count, mine));
}

void Ranks::require_one(std::string_view what) const {
  if (!several()) return;
  throw InputError(
      fmt::format("{} cannot be split over {} MPI ranks; run it as one process, or give the ranks "
                  "an ensemble with --sweep or --replicates",
                  what, count));
}

}  // namespace throng::detail
