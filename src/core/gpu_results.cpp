#include <throng/core/detail/gpu_results.hpp>

#include <algorithm>
#include <utility>

namespace throng::detail {

/// The words of a GpuResults on the GPU.
struct GpuResults::Memory {
  Kokkos::View<ResultWord*, GpuSpace::memory_space> words{
      Kokkos::view_alloc(Kokkos::WithoutInitializing, "throng::results"), offset_of(slots)};
  Kokkos::View<Index*, GpuSpace::memory_space> totals{
      Kokkos::view_alloc(Kokkos::WithoutInitializing, "throng::scan::totals"), 1 << 17};

  auto first(int count) const { return Kokkos::subview(words, std::pair(0, count)); }
};

GpuResults::GpuResults(const GpuSpace& gpu)
    : gpu_(gpu),
      memory_(std::make_unique<Memory>()),
      device_(memory_->words.data()),
      stale_words_(offset_of(slots)) {}

GpuResults::~GpuResults() { drop_checks(); }

void GpuResults::clear_stale_words() {
  if (stale_words_ > 0) Kokkos::deep_copy(gpu_, memory_->first(std::exchange(stale_words_, 0)), 0);
}

Gate GpuResults::gate(const char* label) {
  may_have_misuse_ = misuse_is_possible();
  if (may_have_misuse_) clear_stale_words();
  return {device_, static_cast<ResultWord>(used_), used_ > 0 || may_have_misuse_ ? label : nullptr};
}

ResultSlot GpuResults::take_slot(const char* label) {
  if (used_ == slots) settle();
  clear_stale_words();
  const Gate before = gate(label);
  return {before, device_ + offset_of(used_++)};
}

void GpuResults::settle() {
  if (!std::exchange(may_have_misuse_, false) && used_ == 0) return;
  const int used = std::exchange(used_, 0);
  using OnHost =
      Kokkos::View<ResultWord*, Kokkos::HostSpace, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;
  Kokkos::deep_copy(gpu_, OnHost(host_.data(), offset_of(used)), memory_->first(offset_of(used)));
  gpu_.fence();
  const auto written = [](ResultWord word) { return word != 0; };
  if (std::any_of(host_.begin(), host_.begin() + offset_of(used), written))
    stale_words_ = offset_of(used);
  try {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the host's own pointer, back from the GPU
    blame_misuses(static_cast<MisuseSet>(host_[2]), reinterpret_cast<const char*>(host_[1]));
    for (int slot = 0; slot < used; ++slot) {
      if (const auto call = std::exchange(pending_[slot].call, nullptr))
        call(pending_[slot].closure, &host_[offset_of(slot)]);
    }
  } catch (...) {
    drop_checks();
    throw;
  }
}

View<Index> GpuResults::chunk_totals(Index chunks) const {
  return View<Index>(memory_->totals.data(), chunks);
}

void GpuResults::drop_checks() {
  for (Pending& pending : pending_) {
    if (const auto call = std::exchange(pending.call, nullptr)) call(pending.closure, nullptr);
  }
}

void GpuResults::defer_checks_of(const std::function<void()>& passes) {
  defers_ = true;
  try {
    passes();
  } catch (...) {
    defers_ = false;
    // An earlier error is the cause.
    settle();
    throw;
  }
  defers_ = false;
  settle();
}

void run_with_deferred_checks(const Executor& executor, const std::function<void()>& passes) {
  // A copy, since the passes may switch to another back end.
  const std::shared_ptr<GpuResults> results = executor.launcher().results;
  // Ranks learn of each other's errors as they meet, so none may be held back.
  if (!results || &executor.ranks() != &single_process) return passes();
  results->defer_checks_of(passes);
}

}  // namespace throng::detail
