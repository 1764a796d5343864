#include <throng/distributed/seam/ranks.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "network.hpp"

namespace throng::detail {

namespace {

std::size_t sendable(std::size_t bytes) {
  if (bytes > max_index) throw Error("a rank cannot pass on 2 GB at once; use more ranks");
  return bytes;
}

std::vector<std::string> cut_into(const std::vector<Index>& sizes, const std::string& all) {
  std::vector<std::string> parts(sizes.size());
  for (std::size_t i = 0, start = 0; i < sizes.size(); start += sizes[i++])
    parts[i] = all.substr(start, sizes[i]);
  return parts;
}

}  // namespace

constinit const Ranks single_process;

NetworkLoad Ranks::load() const { return several() ? network->load : NetworkLoad{}; }

void Ranks::gather_bytes(const void* mine, std::size_t bytes, void* all) const {
  if (several()) network->gather(mine, bytes, all);
}

void Ranks::join_bytes(const void* mine, std::size_t bytes, void* total,
                       void (*join_one)(void*, const void*)) const {
  std::vector<char> all(bytes * count);
  network->gather(mine, bytes, all.data());
  for (int from = 0; from < count; ++from) join_one(total, &all[from * bytes]);
}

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

  std::string out;
  std::vector<Index> sent, received(count);
  for (const std::string& parcel : parcels) {
    sendable(out.append(parcel).size());
    sent.push_back(static_cast<Index>(parcel.size()));
  }
  network->announce(sent, received);
  std::string in(sendable(std::accumulate(received.begin(), received.end(), std::size_t{0})), '\0');
  network->exchange(out.data(), sent, in.data(), received, 1);
  return cut_into(received, in);
}

std::vector<std::string> Ranks::gather_text(const std::string& mine) const {
  if (!several()) return {mine};
  const std::vector<Index> sizes = gather(static_cast<Index>(sendable(mine.size())));
  std::string all(sendable(std::accumulate(sizes.begin(), sizes.end(), std::size_t{0})), '\0');
  network->gather_parts(mine.data(), sizes, all.data());
  return cut_into(sizes, all);
}

void Ranks::collect(std::string mine,
                    const std::function<void(int, const std::string&)>& take) const {
  if (is_first()) take(0, std::exchange(mine, {}));
  std::vector<std::string> parcels(count);
  for (int from = 1; from < count; ++from) {
    parcels[0] = from == rank ? std::exchange(mine, {}) : std::string();
    const std::vector<std::string> arrived = post(parcels);
    if (is_first()) take(from, arrived[from]);
  }
}

void Ranks::agree_on_step() const {
  if (several()) gather(0);
}

void Ranks::abandon_step(const std::exception_ptr& caught) const {
  if (!several()) std::rethrow_exception(caught);
  enum Mark : char { memory = 'm', input = 'i', other = 'e' };
  std::string cause;
  try {
    std::rethrow_exception(caught);
  } catch (const StepAbandoned&) {
    cause.clear();
  } catch (const OutOfMemory& error) {
    cause = std::string{memory} + error.what();
  } catch (const std::bad_alloc&) {
    cause = std::string{memory} + "not enough memory";
  } catch (const InputError& error) {
    cause = std::string{input} + error.what();
  } catch (const std::exception& error) {
    cause = std::string{other} + error.what();
  }
  if (!cause.empty()) network->abandon_step();
  for (const std::string& text : gather_text(cause)) {
    if (text.starts_with(memory)) throw OutOfMemory(text.substr(1));
    if (text.starts_with(input)) throw InputError(text.substr(1));
    if (text.starts_with(other)) throw Error(text.substr(1));
  }
  std::rethrow_exception(caught);
}

void Ranks::require_one(std::string_view what) const {
  if (!several()) return;
  throw InputError(
      fmt::format("{} cannot be split over {} MPI ranks; run it as one process, or give the ranks "
                  "an ensemble with --sweep or --replicates",
                  what, count));
}

}  // namespace throng::detail
