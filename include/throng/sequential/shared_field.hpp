#pragma once

#include <throng/lattices/field.hpp>
#include <throng/lattices/map_grid.hpp>

namespace throng {
namespace detail {

/// What a turn reads of a SharedField.
template <class T>
struct SharedCells {
  View<T> cells;
  MapGrid grid;
};

}  // namespace detail

/// A field whose cells a sequential rule changes. The rule holds this in place of a view(), and
/// opens a cell with turn.cell(), which checks the reach. Valid as long as the field's view().
template <class T>
class SharedField : public detail::SharedCells<T> {
 public:
  /// With cells 1 wide.
  SharedField(Field<T>& field) : SharedField(field, field.lattice()) {}

  /// Throws InputError unless the field is on the grid's lattice.
  SharedField(Field<T>& field, const MapGrid& map) : detail::SharedCells<T>{field.view(), map} {
    if (field.lattice() != map.lattice())
      throw InputError("a shared field must be on the lattice of its map");
  }
};

}  // namespace throng
