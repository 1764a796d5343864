// The only file that calls MPI.
#include "mpi.hpp"

#include "launcher.hpp"

#ifdef THRONG_WITH_MPI

#include <mpi.h>
#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

#include <cstdlib>
#include <numeric>

namespace throng::detail {
namespace {

bool mpi_reaches_gpu() {
// Before Open MPI 5, the answer says only how it was built, and not what its transport can do.
#if defined(KOKKOS_ENABLE_CUDA) && defined(MPIX_CUDA_AWARE_SUPPORT) && OMPI_MAJOR_VERSION >= 5
  return MPIX_Query_cuda_support() != 0;
#elif defined(KOKKOS_ENABLE_HIP) && defined(OMPI_HAVE_MPI_EXT_ROCM)
  return MPIX_Query_rocm_support() != 0;
#else
  return std::is_same_v<GpuSpace::memory_space, Kokkos::HostSpace>;
#endif
}

/// Every operation starts with the same reduction of the ranks' status. A rank that has failed
/// answers one more, so the others learn of it wherever they are, and nobody is left waiting. MPI's
/// own errors abort.
class World : public Mpi {
 public:
  explicit World(bool running) : started_here_(!running) {
    int threading = 0;
    if (!running) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_dup(MPI_COMM_WORLD, &world_);
    MPI_Comm_rank(world_, &rank_);
    MPI_Comm_size(world_, &count_);
    send_starts_.resize(count_);
    receive_starts_.resize(count_);
    const char* setting = std::getenv("THRONG_MPI_BUFFERS");
    buffers_ = setting != nullptr ? setting : "";
  }

  ~World() override {
    MPI_Comm_free(&world_);
    if (started_here_) MPI_Finalize();
  }
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  Ranks ranks() override { return {rank_, count_, this}; }

  int fair_share_of(const os::CpuSet& own_cores, std::optional<int> quota) override {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(world_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    int neighbours = 1;
    MPI_Comm_size(machine, &neighbours);
    os::CpuSet all;
    MPI_Allreduce(&own_cores, &all, sizeof(all), MPI_BYTE, MPI_BOR, machine);
    MPI_Comm_free(&machine);
    return min(static_cast<int>(all.count()), quota.value_or(max_index)) / neighbours;
  }

  Cluster::Verdict conclude(int status) override {
    if (!verdict_)
      reduce_status(status == 0 ? present : std::int64_t{rank_} << 8 | (status & 0xFF));
    if (!verdict_) verdict_.emplace();
    return *verdict_;
  }

  void abandon_step() override { synchronise(abandoning); }

  void gather(const void* mine, std::size_t bytes, void* all) override {
    synchronise();
    const auto size = static_cast<int>(bytes);
    MPI_Allgather(mine, size, MPI_BYTE, all, size, MPI_BYTE, world_);
  }

  void gather_parts(const void* mine, std::span<const Index> bytes, void* all) override {
    synchronise();
    std::exclusive_scan(bytes.begin(), bytes.end(), receive_starts_.begin(), 0);
    MPI_Allgatherv(mine, bytes[rank_], MPI_BYTE, all, bytes.data(), receive_starts_.data(),
                   MPI_BYTE, world_);
  }

  void announce(std::span<const Index> sent, std::span<Index> received) override {
    synchronise();
    MPI_Alltoall(sent.data(), 1, MPI_INT32_T, received.data(), 1, MPI_INT32_T, world_);
  }

  void exchange(const void* out, std::span<const Index> sent, void* in,
                std::span<const Index> received, std::size_t record_bytes) override {
    synchronise();
    std::exclusive_scan(sent.begin(), sent.end(), send_starts_.begin(), 0);
    std::exclusive_scan(received.begin(), received.end(), receive_starts_.begin(), 0);
    MPI_Datatype record = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(static_cast<int>(record_bytes), MPI_BYTE, &record);
    MPI_Type_commit(&record);
    MPI_Alltoallv(out, sent.data(), send_starts_.data(), record, in, received.data(),
                  receive_starts_.data(), record, world_);
    MPI_Type_free(&record);
    for (int to = 0; to < count_; ++to) {
      if (to == rank_ || sent[to] == 0) continue;
      load.bytes += sent[to] * static_cast<std::int64_t>(record_bytes);
      ++load.messages;
    }
  }

  bool reaches(bool gpu_memory) const override {
    return buffers_ != "host" && (!gpu_memory || buffers_ == "device" || mpi_reaches_gpu());
  }

 private:
  /// The answers of a rank that has not failed. One that has gives its number and its status.
  static constexpr std::int64_t present = INT64_MAX, abandoning = present - 1;

  /// Returns the gravest answer.
  std::int64_t reduce_status(std::int64_t answer) {
    std::int64_t lowest = 0;
    MPI_Allreduce(&answer, &lowest, 1, MPI_INT64_T, MPI_MIN, world_);
    if (lowest < abandoning)
      verdict_ = {static_cast<Index>(lowest >> 8), static_cast<int>(lowest & 0xFF)};
    return lowest;
  }

  void synchronise(std::int64_t answer = present) {
    ++load.collectives;
    const std::int64_t gravest = verdict_ ? answer : reduce_status(answer);
    if (verdict_) throw RankFailed();
    if (gravest != answer) throw StepAbandoned();
  }

  bool started_here_;
  MPI_Comm world_ = MPI_COMM_NULL;
  int rank_ = 0, count_ = 1;
  std::vector<int> send_starts_, receive_starts_;
  std::string buffers_;
  std::optional<Cluster::Verdict> verdict_;
};

}  // namespace

bool Mpi::is_running() {
  int running = 0;
  MPI_Initialized(&running);
  return running != 0;
}

std::unique_ptr<Mpi> Mpi::join(bool wanted) {
  if (is_running()) return std::make_unique<World>(true);
  if (!wanted) return nullptr;
  claim_launch();
  return std::make_unique<World>(false);
}

}  // namespace throng::detail

#else

bool throng::detail::Mpi::is_running() { return false; }
std::unique_ptr<throng::detail::Mpi> throng::detail::Mpi::join(bool /*wanted*/) { return nullptr; }

#endif
