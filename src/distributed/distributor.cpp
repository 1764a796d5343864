#include <throng/distributed/seam/distributor.hpp>

#include <throng/core/error.hpp>

#include <bit>
#include <numeric>

namespace throng::detail {

struct RecordsForRank {
  View<const std::uint32_t> sorted;

  THRONG_FUNCTION Index operator()(Index rank) const {
    const auto size = static_cast<Index>(sorted.size());
    return lower_bound(sorted, 0, size, rank + 1) - lower_bound(sorted, 0, size, rank);
  }
};

namespace {

void make_room(Storage& box, std::size_t bytes) {
  if (bytes > box.bytes()) box.reallocate(bytes + bytes / 2 + 1024, 0);
}

}  // namespace

Courier::Courier(const Executor& executor)
    : selection_(executor),
      sort_(executor),
      going_(executor, "throng::courier::going"),
      starts_(executor, "throng::courier::starts"),
      items_(executor, "throng::courier::items"),
      ranks_(executor, "throng::courier::ranks"),
      outbox_(std::make_unique<Storage>(executor, "throng::courier::outbox")),
      inbox_(std::make_unique<Storage>(executor, "throng::courier::inbox")),
      counts_(executor, "throng::courier::counts", executor.ranks().count),
      sent_(counts_.size()),
      received_(counts_.size()) {}

void Courier::announce() {
  const Ranks& ranks = executor().ranks();
  sort_.sort(ranks_, items_, static_cast<int>(std::bit_width(sent_.size() - 1)));
  counts_.generate(RecordsForRank{ranks_.view()});
  counts_.read(0, sent_);
  ranks.network->announce(sent_, received_);
  const auto arriving = std::accumulate(received_.begin(), received_.end(), std::int64_t{0});
  if (arriving > max_index) throw Error("a rank cannot take in more than 2^31 records at once");
  leaving_ = items_.size();
  arriving_ = static_cast<Index>(arriving);
}

void* Courier::outbox(std::size_t record_bytes) {
  record_bytes_ = record_bytes;
  make_room(*outbox_, leaving_ * record_bytes);
  return outbox_->data();
}

const void* Courier::deliver() {
  make_room(*inbox_, arriving_ * record_bytes_);
  const Place& place = executor().place();
  Network& network = *place.ranks.network;
  if (!place.guard_memory && network.reaches(place.gpu.has_value())) {
    executor().fence();
    network.exchange(outbox_->data(), sent_, inbox_->data(), received_, record_bytes_);
  } else {
    staged_out_.resize(leaving_ * record_bytes_);
    staged_in_.resize(arriving_ * record_bytes_);
    outbox_->read(0, staged_out_.data(), staged_out_.size());
    network.exchange(staged_out_.data(), sent_, staged_in_.data(), received_, record_bytes_);
    inbox_->write(0, staged_in_.data(), staged_in_.size());
  }
  return inbox_->data();
}

void Courier::turn_round() {
  std::swap(sent_, received_);
  std::swap(leaving_, arriving_);
}

}  // namespace throng::detail
