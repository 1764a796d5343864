#include <throng/networks/detail/link_pass.hpp>

namespace throng::detail {

LinkScratch::LinkScratch(const Executor& executor)
    : reached(executor, "throng::links::reached"),
      has_totals(executor, "throng::links::has_totals"),
      left(executor, "throng::links::returned_terms"),
      selection(executor),
      vertices(executor, "throng::links::reached_vertices"),
      totals(executor, "throng::links::totals"),
      are_seen(executor, "throng::links::are_seen") {}

LinkScratch& LinkScratch::of(const PopulationCore& agents) {
  std::shared_ptr<LinkScratch>& own = agents.row_index().link_scratch;
  if (!own) own = std::make_shared<LinkScratch>(agents.store().executor());
  return *own;
}

void LinkScratch::list_reached(const View<const std::uint8_t>& flags, std::size_t bytes) {
  const IsNonZero<std::uint8_t> is_reached{flags};
  const Index count =
      selection.count("throng::links::count_reached", static_cast<Index>(flags.size()), is_reached);
  // Few are reached at first, and ever more as something spreads.
  const std::int64_t room =
      max<std::int64_t>(count, static_cast<std::int64_t>(flags.size()) / 32 + 64);
  const auto blocks = [&](std::int64_t seers) {
    return seers * static_cast<std::int64_t>(bytes) / std::int64_t{sizeof(Block)} + 1;
  };
  if (blocks(room) > max_index / 2)
    throw Error(fmt::format("the totals of {} agents would take over 64 GB", count));
  vertices.resize_with_headroom(static_cast<Index>(room));
  vertices.resize(count);
  totals.resize_with_headroom(static_cast<Index>(blocks(room)));
  selection.for_each("throng::links::list_reached", is_reached, ListIndices{vertices.view()});
}

LinkGeometry LinkGeometry::with(Vec4d periods) {
  LinkGeometry geometry{periods, {}};
  for (int axis = 0; axis < 4; ++axis) {
    if (!(periods[axis] >= 0 && std::isfinite(periods[axis])))
      throw InputError(
          fmt::format("a period must be finite and at least 0, not {}", periods[axis]));
    geometry.inverses[axis] = periods[axis] > 0 ? 1 / periods[axis] : 0;
    geometry.wraps |= periods[axis] > 0 ? 1 : 0;
  }
  return geometry;
}

}  // namespace throng::detail
