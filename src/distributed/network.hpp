#pragma once

#include <throng/distributed/seam/ranks.hpp>

namespace throng::detail {

/// Thrown on the other ranks when one has called Network::abandon_step(). Not a std::exception, so
/// that it passes a model's own handlers.
struct StepAbandoned {};

/// The transport between ranks. All ranks make the same calls in the same order. If one has failed
/// instead, they throw.
class Network {
 public:
  virtual ~Network() = default;

  /// `all` gets the `bytes` of each rank in turn.
  virtual void gather(const void* mine, std::size_t bytes, void* all) = 0;
  /// The same where each rank has its own number of bytes.
  virtual void gather_parts(const void* mine, std::span<const Index> bytes, void* all) = 0;
  /// Tells each rank how many records it is about to get from each.
  virtual void announce(std::span<const Index> sent, std::span<Index> received) = 0;
  /// Both buffers hold their records in the order of the ranks.
  virtual void exchange(const void* out, std::span<const Index> sent, void* in,
                        std::span<const Index> received, std::size_t record_bytes) = 0;
  /// In place of whatever call the others make next. All can go on afterwards.
  virtual void abandon_step() = 0;
  /// Whether exchange() takes the memory that kernels use, on a GPU or not.
  virtual bool reaches(bool gpu_memory) const = 0;

  NetworkLoad load;
};

}  // namespace throng::detail
