#include <throng/moves/sight.hpp>

#include <throng/lattices/stencil.hpp>

#include "rank_cells.hpp"

#include <bit>

namespace throng {
namespace detail {

/// The strip of cells that the agent in a row is on, as a sort key.
template <int N>
struct StripOfRow {
  CellOfRowIn<N> cell;
  int shift;
  THRONG_FUNCTION std::uint32_t operator()(Index row) const { return cell(row) >> shift; }
};

/// A stencil rule that sets a bit for each of 32 offsets at which the appeal is not negative.
struct MarkOpenCells {
  View<const Index> places;
  Index reach, word;

  THRONG_FUNCTION std::uint32_t term(float /*me*/, float other, Vec2i offset) const {
    const Index place = places((offset.y + reach) * (2 * reach + 1) + offset.x + reach);
    const std::uint32_t bit = place >> 5 == word ? 1U << (place & 31) : 0;
    return IsOpen{}(other) ? bit : 0;
  }
  THRONG_FUNCTION static std::uint32_t apply(float /*me*/, std::uint32_t bits) { return bits; }
};

}  // namespace detail

template std::optional<detail::Slots> Resolver::fill_slots(Plan, RandomStream, const CellWishes&,
                                                           Outcome&);

Sight::Sight(const Executor& executor, const AnyLattice& lattice, Shape shape, Index reach)
    : lattice_(lattice),
      shape_(shape),
      reach_(reach),
      offsets_(executor, "throng::sight::offsets"),
      counts_(executor, "throng::sight::counts"),
      places_(executor, "throng::sight::places"),
      reaches_(executor, "throng::sight::reaches"),
      starts_(executor, "throng::sight::starts"),
      chunk_starts_(executor, "throng::sight::chunk_starts"),
      lists_(executor, "throng::sight::lists"),
      seers_(executor, "throng::sight::seers"),
      offers_(executor, "throng::sight::offers"),
      best_places_(executor, "throng::sight::best_places"),
      order_(executor) {
  const Index most = shape == Shape::axes ? 63 : 7;
  if (reach < 0 || reach > most) {
    throw InputError(fmt::format("sight {} reaches 0 to {} cells, not {}",
                                 shape == Shape::axes ? "along the axes" : "in a square", most,
                                 reach));
  }
  detail::require_reach(lattice, executor, reach);
  if (!has_squares()) return;
  std::vector<Index> offsets;
  const Index side = 2 * reach + 1;
  std::vector<Index> places(static_cast<std::size_t>(side) * side);
  std::vector<Index> counts = {0};
  for (Index ring = 1; ring <= reach; ++ring) {
    const Vec2i xs = detail::offsets_within(lattice, ring, lattice.width());
    const Vec2i ys = detail::offsets_within(lattice, ring, lattice.height());
    for (Index y = ys.x; y <= ys.y; ++y) {
      for (Index x = xs.x; x <= xs.y; ++x) {
        if (max(std::abs(x), std::abs(y)) == ring && (shape == Shape::square || x * y == 0)) {
          places[(y + reach) * side + x + reach] = static_cast<Index>(offsets.size());
          offsets.push_back(detail::pack_offset({x, y}));
        }
      }
    }
    counts.push_back(static_cast<Index>(offsets.size()));
  }
  for (Index first = 0; first < counts.back(); first += 32)
    open_.emplace_back(executor, "open_cells", plane()).withdraw();
  places_.assign(places);
  offsets_.assign(offsets);
  counts_.assign(counts);
}

void Sight::check(const detail::ColumnStore& agents, const AnyLattice& of_appeal,
                  const char* pass) const {
  if (of_appeal != lattice_)
    throw InputError("the appeal of cells is a field on the lattice of the Sight");
  detail::check_sites(agents, lattice_, pass);
}

void Sight::bring_neighbours_together(detail::ColumnStore& agents) {
  // As many strips as one pass of the sort tells apart.
  const auto bits = static_cast<int>(std::bit_width(static_cast<std::uint32_t>(lattice_.held())));
  detail::with_dimensions(lattice_, [&]<int N>(const LatticeOf<N>& on) {
    order_.sort(agents.size(),
                detail::StripOfRow<N>{{agents, on}, max(0, bits - detail::CpuTraits::radix_bits)});
  });
  agents.reorder(order_.rows());
}

void Sight::make_room_for_lists(const detail::ColumnStore& agents, std::int64_t cells) {
  if (cells > max_index) {
    throw Error(fmt::format("{} see {} cells between them, over the limit of {}", agents.name(),
                            cells, max_index));
  }
  lists_.resize_with_headroom(static_cast<Index>(cells));
}

CellWishes Sight::rank_cells(const detail::ColumnStore& agents, const Field<float>& appeal,
                             RandomStream stream) {
  const detail::ProfiledPass pass(agents.executor(), "throng::sight", 0);
  detail::CellsInSight sight{
      {agents, plane()}, reaches_.view(), counts_.view(), {}, static_cast<int>(open_.size())};
  for (int word = 0; word < sight.words; ++word) {
    const detail::MarkOpenCells mark{places_.view(), reach_, word};
    if (shape_ == Shape::axes) {
      apply_stencil(appeal, detail::Axes{reach_}, mark, open_[word]);
    } else {
      apply_stencil(appeal, Moore{reach_}, mark, open_[word]);
    }
    sight.open[word] = open_[word].view();
  }

  const Executor& executor = agents.executor();
  const detail::Chunks chunks = detail::chunks_of(executor, agents.size());
  chunk_starts_.resize_with_headroom(chunks.count());
  const auto total = detail::reduce_chunks<detail::Tally<std::int64_t>>(
      executor, "throng::sight::count", chunks,
      detail::CountCellsInSight{sight, chunk_starts_.view()});
  make_room_for_lists(agents, total.value);
  detail::start_exclusive_scan("throng::sight::scan", chunk_starts_);
  starts_.resize_with_headroom(agents.size());
  const auto rank = [&]<int Cells>(std::integral_constant<int, Cells> /*cells*/) {
    detail::for_each_chunk(
        executor, "throng::sight::rank", chunks,
        detail::RankCells<Cells>{sight, appeal.view(), offsets_.view(), stream,
                                 chunk_starts_.view(), starts_.view(), lists_.view()});
  };
  constexpr int most = detail::CellsInSight::most_cells;
  if (executor.launcher().gpu && sight.words == 1) {
    rank(std::integral_constant < int, detail::has_gpu ? 32 : most > {});
  } else {
    rank(std::integral_constant<int, most>{});
  }
  return {plane(), agents.ids(agents.front()), starts_.view(), lists_.view()};
}

}  // namespace throng
