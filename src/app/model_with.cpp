#include <throng/app/model_with.hpp>

#include "loading.hpp"

namespace throng::detail {

void NamedParts::list_state(State& state) {
  for (const auto& list : listers_) list(state);
}

bool NamedParts::loads_agents() {
  if (input_ && !input_.was_read_) {
    const State state = state_of(*this);
    if (!state.populations().empty()) input_.load_populations(state);
  }
  return !input_.path_.empty();
}

void NamedParts::finish_set_up(const Input& given) {
  loads_agents();
  given.was_read_ = input_.was_read_;
}

std::optional<Placement> NamedParts::map() const {
  const std::optional<MapGrid> placed = input_.loading_ ? input_.loading_->grid() : std::nullopt;
  if (placed && (!cells_ || placed->lattice() == cells_->lattice)) return Placement::of(*placed);
  return cells_;
}

Window NamedParts::window() const {
  if (const auto grid = map()) return throng::window_of(grid->from_above());
  Window all;
  for (const Pictured& each : pictured_) {
    each.agents->migrate();
    if (each.agents->store().total() == 0) continue;
    Window own = window_of(each.agents->store());
    if (each.on_cells) own.high += Vec2d{1, 1};
    if (all.empty()) all = own;
    for (int axis = 0; axis < 2; ++axis) {
      all.low[axis] = min(all.low[axis], own.low[axis]);
      all.high[axis] = max(all.high[axis], own.high[axis]);
    }
  }
  return all.empty() && !pictured_.empty() ? Window{{0, 0}, {1, 1}} : all;
}

void NamedParts::draw(Canvas& canvas) const {
  if (draw_cells_) draw_cells_(canvas, *map());
  if (!(dot_ > 0)) dot_ = dot_width(window(), agents());
  Index layer = 0;
  for (const Pictured& each : pictured_)
    each.draw(canvas, *each.agents,
              each.on_cells ? 0.8F * static_cast<float>(cells_ ? cells_->cell_size : 1) : dot_,
              ++layer);
}

}  // namespace throng::detail
