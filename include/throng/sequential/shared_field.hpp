#pragma once

#include <throng/lattices/field.hpp>
#include <throng/lattices/map_grid.hpp>

namespace throng {
namespace detail {

/// What a turn reads of a SharedField.
template <class T, int N>
struct SharedCells {
  View<T> cells;
  MapGridOf<N> grid;
};

}  // namespace detail

/// A field whose cells a sequential rule changes. The rule holds this in place of a view(), and
/// opens a cell with turn.cell(), which checks the reach. Valid as long as the field's view().
template <class T, int N = 2>
class SharedField : public detail::SharedCells<T, N> {
 public:
  /// With cells 1 wide.
  SharedField(Field<T, N>& field) : SharedField(field, field.lattice()) {}

  /// Throws InputError unless the field is on the grid's lattice.
  SharedField(Field<T, N>& field, const MapGridOf<N>& map)
      : detail::SharedCells<T, N>{field.view(), map} {
    if (field.lattice() != map.lattice())
      throw InputError("a shared field must be on the lattice of its map");
  }
};

/// That of a Field3.
template <class T>
using SharedField3 = SharedField<T, 3>;

}  // namespace throng
