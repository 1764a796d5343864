#include "graph_kernels.hpp"

#ifdef THRONG_WITH_KERNELS

#include <KokkosGraph_Distance1Color.hpp>
#include <KokkosKernels_Handle.hpp>
#include <KokkosSparse_CrsMatrix.hpp>
#include <KokkosSparse_spmv.hpp>

namespace throng::detail {
namespace {

using Host = Kokkos::DefaultHostExecutionSpace;
template <class Space>
using IndicesIn = Kokkos::View<Index*, Kokkos::Device<Space, typename Space::memory_space>>;

/// Kernels wants Views that could be written, also for what it only reads.
template <class Space, class Values>
IndicesIn<Space> borrow(const Values& values) {
  return IndicesIn<Space>(const_cast<Index*>(values.data()), values.size());
}

template <class Space>
void multiply_on(const View<const Index>& starts, const View<const Index>& entries,
                 const View<Index>& ones, const View<const Index>& x, const View<Index>& y) {
  using Matrix =
      KokkosSparse::CrsMatrix<Index, Index, typename IndicesIn<Space>::device_type, void, Index>;
  const typename Matrix::staticcrsgraph_type graph(borrow<Space>(entries), borrow<Space>(starts));
  const Matrix matrix("", static_cast<Index>(x.size()), borrow<Space>(ones), graph);
  KokkosSparse::spmv("N", 1, matrix, borrow<Space>(x), 0, borrow<Space>(y));
  Space().fence();
}

}  // namespace

bool kernels_colour(const Crs& graph, std::vector<Index>& colours) {
  KokkosKernels::Experimental::KokkosKernelsHandle<Index, Index, double, Host, Kokkos::HostSpace,
                                                   Kokkos::HostSpace>
      handle;
  // The only one of its algorithms that is both right and the same for any number of threads.
  handle.create_graph_coloring_handle(KokkosGraph::COLORING_VBDBIT);
  KokkosGraph::Experimental::graph_color(&handle, graph.rows(), graph.rows(),
                                         borrow<Host>(graph.starts), borrow<Host>(graph.entries));
  Host().fence();
  const auto from_one = handle.get_graph_coloring_handle()->get_vertex_colors();
  for (Index vertex = 0; vertex < graph.rows(); ++vertex)
    colours[vertex] = static_cast<Index>(from_one(vertex)) - 1;
  return true;
}

bool kernels_multiply(const Array<Index>& starts, const Array<Index>& entries, Array<Index>& ones,
                      const Array<Index>& x, Array<Index>& y) {
  if (ones.size() != entries.size()) {
    ones.resize(entries.size());
    ones.fill(1);
  }
  const Executor& executor = x.executor();
  auto* multiply = multiply_on<Host>;
  if (executor.launcher().gpu) multiply = multiply_on<GpuSpace>;
#ifdef KOKKOS_ENABLE_SERIAL
  // Kernels takes Kokkos's whole pool of threads, or none of it.
  if (!executor.launcher().gpu && !pool_is_worthwhile(executor, entries.size()))
    multiply = multiply_on<Kokkos::Serial>;
#endif
  x.executor().fence();
  const MemoryAccess access(executor);
  multiply(starts.view(), entries.view(), ones.view(), x.view(), y.view());
  return true;
}

}  // namespace throng::detail

#else

namespace throng::detail {

bool kernels_colour(const Crs& /*graph*/, std::vector<Index>& /*colours*/) { return false; }
bool kernels_multiply(const Array<Index>& /*starts*/, const Array<Index>& /*entries*/,
                      Array<Index>& /*ones*/, const Array<Index>& /*x*/, Array<Index>& /*y*/) {
  return false;
}

}  // namespace throng::detail

#endif
