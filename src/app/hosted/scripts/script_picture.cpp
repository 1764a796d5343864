// The picture of a ScriptedModel. Agents that have no place stand in rows, by their ids.
#include "scripted_model.hpp"

namespace throng::detail {

namespace {

/// A column of any type that a picture shows. It has no bytes if there is none.
struct DrawnColumn {
  int offset = 0, bytes = 0;
  bool is_real = false;

  static DrawnColumn of(const Column* column) {
    if (column == nullptr) return {};
    return {column->offset, column->bytes, column->kind == NumberKind::real};
  }

  THRONG_FUNCTION float read(const ColumnBlock& block, Index row, int axis = 0) const {
    const int own = offset + axis * bytes;
    if (is_real)
      return bytes == 4 ? block.at<float>(own, row)
                        : static_cast<float>(block.at<double>(own, row));
    return static_cast<float>(bytes == 1 ? block.at<std::int8_t>(own, row)
                                         : block.at<Index>(own, row));
  }
};

/// The dot for the agent in a row.
struct MarkOfRow {
  ColumnBlock block;
  DrawnColumn place, heading, painted;
  Index in_row, layer;
  float width;

  THRONG_FUNCTION Mark operator()(Index row) const {
    const Id id = block.at<Id>(0, row), line = id / in_row;
    Vec2f at{static_cast<float>(id % in_row), static_cast<float>(line)};
    if (place.bytes > 0) at = {place.read(block, row), place.read(block, row, 1)};
    if (!place.is_real) at += {0.5F, 0.5F};
    auto shade = static_cast<std::uint32_t>(layer - 1);
    if (painted.bytes > 0) shade = 3 * shade + static_cast<Index>(painted.read(block, row));
    Colour colour = shade == 0   ? Colour{115, 204, 255}
                    : shade == 1 ? Colour{255, 105, 85}
                    : shade == 2 ? Colour{245, 225, 120}
                    : shade == 3 ? Colour{150, 230, 150}
                                 : colour_of_group(shade);
    if (painted.bytes == 0 && heading.is_real)
      colour = colour_of_heading({heading.read(block, row), heading.read(block, row, 1)});
    return {at, at, colour, width, 1, min(layer, 254)};
  }
};

}  // namespace

Window ScriptedModel::window() const {
  if (placement) return {{}, {1.0 * grid.sides.x, 1.0 * grid.sides.y}};
  if (sides.x > 0) return {{}, {sides.x, sides.y}};
  const double side = std::ceil(std::sqrt(max<double>(ids.next_id(), 1)));
  return {{}, {side, side}};
}

void ScriptedModel::draw(Canvas& canvas) const {
  const auto cells = std::find_if(parts.begin(), parts.end(), std::mem_fn(&Part::is_of_cells));
  if (cells != parts.end())
    draw_numbers(canvas, cells->array, *placement, cells->role == ScriptState::Role::enum_cells);
  const Window all = window();
  std::map<std::string, const Kind*> by_name;
  for (const Kind& kind : kinds) by_name[kind.name] = &kind;
  Index layer = 0;
  for (const auto& [name, kind] : by_name) {
    const ColumnStore& store = kind->store;
    const DrawnColumn place = DrawnColumn::of(store.find("pos"));
    if (place.bytes == 0 && (placement || sides.x > 0)) continue;
    const Column* heading = store.find("v");
    canvas.marks(
        store.size(),
        MarkOfRow{store.front(), place,
                  DrawnColumn::of(heading != nullptr && heading->name != "v" ? heading : nullptr),
                  DrawnColumn::of(kind->painted > 0 ? &store.columns()[kind->painted] : nullptr),
                  static_cast<Index>(clamp(all.high.x, 1.0, 1e9)), ++layer,
                  place.is_real ? dot_width(all, agents()) : 0.8F});
  }
}

}  // namespace throng::detail
