#include <throng/moves/sight.hpp>

#include "any_sight.hpp"

namespace throng {

template <class Work>
void Sight::with_plain_sight(const detail::ColumnStore& agents, const View<const float>& appeal,
                             RandomStream stream, const Work& work) const {
  using namespace detail;
  const bool along_axes = shape_ == Shape::axes;
  if (lattice_.dimensions() == 2)
    return work(
        PlainSight<2, Hexagon>{{agents, plane()}, reaches_.view(), appeal, stream, along_axes});
  const CellOfRowIn<3> sites(agents, Lattice3(lattice_));
  along_axes ? work(PlainSight<3, Axes>{sites, reaches_.view(), appeal, stream, true})
             : work(PlainSight<3, Moore>{sites, reaches_.view(), appeal, stream, false});
}

void Sight::rank_plainly(const detail::ColumnStore& agents, const View<const float>& appeal,
                         RandomStream stream) {
  using namespace detail;
  const Executor& executor = agents.executor();
  const ProfiledPass pass(executor, "throng::sight", 0);
  const Chunks chunks = chunks_of(executor, agents.size());
  starts_.resize_with_headroom(agents.size());
  with_plain_sight(agents, appeal, stream, [&]<class Seeing>(const Seeing& sight) {
    make_room_for_lists(
        agents, reduce_chunks<Tally<std::int64_t>>(executor, "throng::sight::count", chunks,
                                                   MeasureWishes<Seeing>{sight, starts_.view()})
                    .value);
    start_exclusive_scan("throng::sight::scan", starts_);
    for_each_chunk(executor, "throng::sight::rank", chunks,
                   ListWishes<Seeing>{sight, starts_.view(), lists_.view()});
  });
}

void Sight::go_plainly(detail::ColumnStore& agents, const View<const float>& appeal,
                       RandomStream luck) {
  with_plain_sight(agents, appeal, luck, [&]<class Seeing>(const Seeing& sight) {
    detail::for_each_chunk(agents.executor(), "throng::sight::go",
                           detail::chunks_of(agents.executor(), agents.size()),
                           detail::GoToFavourites<Seeing>{sight});
  });
}

}  // namespace throng
