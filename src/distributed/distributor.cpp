#include <throng/distributed/detail/distributor.hpp>

#include <throng/core/error.hpp>

#include <bit>
#include <numeric>

#include "network.hpp"

namespace throng::detail {

/// Counts the records that go to each rank.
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

Distributor::Distributor(const Executor& executor)
    : selection_(executor),
      sort_(executor),
      going_(executor, "throng::distributor::going"),
      starts_(executor, "throng::distributor::starts"),
      items_(executor, "throng::distributor::items"),
      ranks_(executor, "throng::distributor::ranks"),
      send_buffer_(std::make_unique<Storage>(executor, "throng::distributor::send_buffer")),
      receive_buffer_(std::make_unique<Storage>(executor, "throng::distributor::receive_buffer")),
      counts_(executor, "throng::distributor::counts", executor.ranks().count),
      sent_(counts_.size()),
      received_(counts_.size()) {}

void Distributor::announce() {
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

void* Distributor::send_buffer(std::size_t record_bytes) {
  record_bytes_ = record_bytes;
  make_room(*send_buffer_, leaving_ * record_bytes);
  return send_buffer_->data();
}

const void* Distributor::exchange() {
  make_room(*receive_buffer_, arriving_ * record_bytes_);
  Network& network = *executor().ranks().network;
  if (!executor().memory().guarded && network.reaches(executor().launcher().gpu.has_value())) {
    executor().fence();
    network.exchange(send_buffer_->data(), sent_, receive_buffer_->data(), received_,
                     record_bytes_);
  } else {
    staged_out_.resize(leaving_ * record_bytes_);
    staged_in_.resize(arriving_ * record_bytes_);
    send_buffer_->read(0, staged_out_.data(), staged_out_.size());
    network.exchange(staged_out_.data(), sent_, staged_in_.data(), received_, record_bytes_);
    receive_buffer_->write(0, staged_in_.data(), staged_in_.size());
  }
  return receive_buffer_->data();
}

void Distributor::reverse() {
  std::swap(sent_, received_);
  std::swap(leaving_, arriving_);
}

}  // namespace throng::detail
