#pragma once

#include <throng/lattices/detail/cell_rule.hpp>

namespace throng {

namespace detail {

/// The kernel of apply_stencil(), for a stretch of cells.
template <class Shape, class In, class Out, class Rule>
struct Stencil : CellRule<In, Rule> {
  using CellRule<In, Rule>::lattice;
  using Total = typename StencilTotal<TermOfCells<In, Rule>, Rule>::Type;

  /// Whether a count in bytes would fill vectors better than the total.
  static constexpr bool counts =
      sizeof(In) == 1 &&
      (std::is_same_v<Total, bool> || (std::is_integral_v<Total> && sizeof(Total) > 1));

  /// The most cells that fit a vector.
  static constexpr Index block = 64;

  Shape shape;
  View<const In> in;
  View<Out> out;
  bool takes_rows, unrolls, blocks;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    chunk.begin += lattice.first_own();
    chunk.end += lattice.first_own();
    if constexpr (Traits::batch > 1) {
      if (takes_rows) return update_stretch<Traits>(chunk);
    }
    for (Index cell = chunk.begin; cell < chunk.end; ++cell) update_cell(cell);
  }

  /// On a torus by the same instructions at the sides as elsewhere, which keeps a warp together.
  THRONG_FUNCTION void update_cell(Index cell) const {
    const Vec2i site = lattice.site(cell);
    const Index width = lattice.width();
    note_element(cell);
    const In me = in(cell);
    Total total{};
    const auto wrapped = [&](Index x) { return x < 0 ? x + width : x >= width ? x - width : x; };
    if (shape.reach == 1 && width > 2 && lattice.height() > 2 &&
        (lattice.is_periodic() ||
         (lattice.contains(site - Vec2i{1, 1}) && lattice.contains(site + Vec2i{1, 1})))) {
      const Vec<Index, 3> columns{site.x == 0 ? width - 1 : site.x - 1, site.x,
                                  site.x == width - 1 ? 0 : site.x + 1};
      const auto rows = make_vec<3>([&](int row) {
        return lattice.neighbour({0, site.y}, {0, row - 1});
      });
      unroll<9>([&](auto place) {
        constexpr int dx = decltype(place)::value % 3 - 1;
        constexpr int dy = decltype(place)::value / 3 - 1;
        if ((dx != 0 || dy != 0) && dx * dx <= Shape{1}.reach_in_row(dy))
          total += term_from(cell, me, rows[dy + 1] + columns[dx + 1], {dx, dy});
      });
    } else {
      const Vec2i rows = offsets_within(lattice, shape.reach, lattice.height());
      for (Index dy = rows.x; dy <= rows.y; ++dy) {
        const Index row = lattice.neighbour({0, site.y}, {0, dy});
        if (row == none) continue;
        const Vec2i columns = offsets_within(lattice, shape.reach_in_row(dy), width);
        for (Index dx = columns.x; dx <= columns.y; ++dx) {
          const Index x = wrapped(site.x + dx);
          if ((dx != 0 || dy != 0) && (x == site.x + dx || lattice.is_periodic()))
            total += term_from(cell, me, row + x, {dx, dy});
        }
      }
    }
    out(cell) = this->apply(cell, me, total);
  }

  template <class Traits>
  THRONG_FUNCTION void update_stretch(Chunk chunk) const {
    const Index reach = shape.reach;
    for (Index begin = chunk.begin, size = 0; begin < chunk.end; begin += size) {
      const Vec2i site = lattice.site(begin);
      const Index to_edge = lattice.width() - site.x;
      const Index inner = site.x < reach ? 0 : min(chunk.end - begin, to_edge - reach);
      const bool adjacent =
          unrolls && reach == 1 && lattice.height() > 2 &&
          (lattice.is_periodic() || (site.y > 0 && site.y < lattice.height() - 1));
      if (adjacent && inner <= 0) {
        size = 1;
        update_cell(begin);
      } else if (adjacent) {
        size = inner;
        // Doing some cells twice is cheaper than a scalar remainder.
        const Index whole = size < block ? size : size / block * block;
        for (Index done = 0, count = whole; done < size; done += count, count = block)
          update_from_adjacent({site.x + min(done, size - count), site.y}, count);
      } else if (blocks && inner >= block) {
        size = inner;
        for (Index done = 0; done < size; done += block)
          update_block({site.x + min(done, size - block), site.y});
      } else {
        size = min(min(Traits::batch, chunk.end - begin), to_edge);
        if (site.x < reach && lattice.width() - reach >= block + reach)
          size = min(size, reach - site.x);
        Total totals[Traits::batch];
        for (int i = 0; i < size; ++i) totals[i] = Total{};
        add_neighbours(site, size, totals);
        apply_totals(begin, size, totals);
      }
    }
  }

  THRONG_FUNCTION void write(std::int64_t cell, const In& me, Total& total) const {
    if constexpr (std::is_same_v<In, bool>) {
      // With a constant for `me`, g++ need not choose between two vectors of bools.
      if (me) {
        put(out(cell), this->apply(cell, true, total));
      } else {
        put(out(cell), this->apply(cell, false, total));
      }
    } else {
      put(out(cell), this->apply(cell, me, total));
    }
  }

  THRONG_FUNCTION void apply_total(std::int64_t cell, const Total& total) const {
    note_element(static_cast<Index>(cell));
    Total own = fetch(total);
    write(cell, fetch(in(cell)), own);
  }

  THRONG_FUNCTION void apply_totals(std::int64_t first, int size, const Total* totals) const {
    THRONG_DETAIL_VECTORISE_CALL
    for (int i = 0; i < size; ++i) {
      THRONG_DETAIL_CALL(apply_total(first + i, totals[i]))
    }
  }

  THRONG_FUNCTION Total term_of(std::int64_t mine, std::int64_t theirs, Index dx, Index dy) const {
    note_element(static_cast<Index>(mine));
    return term_from(mine, fetch(in(mine)), theirs, {dx, dy});
  }

  THRONG_FUNCTION Total term_from(std::int64_t mine, const In& me, std::int64_t theirs,
                                  Vec2i offset) const {
    return this->term(mine, theirs, me, fetch(in(theirs)), offset);
  }

  THRONG_FUNCTION static void add_to(Total& total, const Total& term) {
    Total sum = fetch(total);
    sum += term;
    put(total, sum);
  }

  /// Rules usually count in an `int`, though a vector holds four times as many bytes. So a term
  /// that the compiler knows to be 0 or 1 goes to `count`.
  THRONG_FUNCTION static void add_or_count(Total& total, std::uint8_t& count, const Total& term) {
    if constexpr (counts) {
      if (is_known_bit(term)) {
        count += static_cast<std::uint8_t>(term);
        return;
      }
    }
    add_to(total, term);
  }

  THRONG_FUNCTION void add_term(Total& total, std::uint8_t& count, std::int64_t mine,
                                std::int64_t theirs, Index dx, Index dy) const {
    add_or_count(total, count, term_of(mine, theirs, dx, dy));
  }

  THRONG_FUNCTION static void flush_counts([[maybe_unused]] Total* totals,
                                           [[maybe_unused]] std::uint8_t* counted) {
    if constexpr (counts) {
      THRONG_VECTORISE
      for (int i = 0; i < block; ++i) {
        add_to(totals[i], static_cast<Total>(counted[i]));
        counted[i] = 0;
      }
    }
  }

  /// Any reach, away from the sides. With a fixed size the loops have no remainders.
  THRONG_FUNCTION void update_block(Vec2i site) const {
    const std::int64_t mine = lattice.cell(site);
    alignas(64) Total totals[block];
    for (Total& total : totals) total = Total{};
    alignas(64) std::uint8_t counted[block] = {};
    int terms = 0;
    const Vec2i rows = offsets_within(lattice, shape.reach, lattice.height());
    for (Index dy = rows.x; dy <= rows.y; ++dy) {
      const std::int64_t theirs = lattice.neighbour(site, {0, dy});
      const Index reach = theirs == none ? -1 : shape.reach_in_row(dy);
      for (Index dx = -reach; dx <= reach; ++dx) {
        if (dx == 0 && dy == 0) continue;
        THRONG_DETAIL_VECTORISE_CALL
        for (int i = 0; i < block; ++i) {
          THRONG_DETAIL_CALL(add_term(totals[i], counted[i], mine + i, theirs + dx + i, dx, dy))
        }
        if (++terms % UINT8_MAX == 0) flush_counts(totals, counted);
      }
    }
    flush_counts(totals, counted);
    apply_totals(mine, block, totals);
  }

  /// Reach 1, away from the sides, is the usual case. Unrolled, its totals stay in registers.
  THRONG_FUNCTION void update_from_adjacent(Vec2i site, Index size) const {
    const auto row = [&](Index dy) -> std::int64_t { return lattice.neighbour(site, {0, dy}); };
    const std::int64_t below = row(-1), mine = row(0), above = row(1);
    THRONG_DETAIL_VECTORISE_CALL
    for (std::int64_t i = 0; i < size; ++i) {
      THRONG_DETAIL_CALL(update_among(below + i, mine + i, above + i))
    }
  }

  THRONG_FUNCTION void update_among(std::int64_t below, std::int64_t cell,
                                    std::int64_t above) const {
    const Vec<std::int64_t, 3> column{below, cell, above};
    note_element(static_cast<Index>(cell));
    const In me = fetch(in(cell));
    Total total{};
    std::uint8_t count = 0;
    unroll<9>([&](auto place) {
      constexpr int dx = decltype(place)::value % 3 - 1;
      constexpr int dy = decltype(place)::value / 3 - 1;
      if ((dx != 0 || dy != 0) && dx * dx <= Shape{1}.reach_in_row(dy))
        add_or_count(total, count, term_from(cell, me, column[dy + 1] + dx, {dx, dy}));
    });
    if constexpr (counts) total += count;
    write(cell, me, total);
  }

  /// Near the sides: one offset at a time for a piece of a row.
  THRONG_FUNCTION void add_neighbours(Vec2i site, Index size, Total* totals) const {
    const Index width = lattice.width();
    const Index mine = lattice.cell(site);
    const Vec2i rows = offsets_within(lattice, shape.reach, lattice.height());
    for (Index dy = rows.x; dy <= rows.y; ++dy) {
      const Index row = lattice.neighbour({0, site.y}, {0, dy});
      if (row == none) continue;
      const Vec2i columns = offsets_within(lattice, shape.reach_in_row(dy), width);
      for (Index dx = columns.x; dx <= columns.y; ++dx) {
        if (dx == 0 && dy == 0) continue;
        const Index x = site.x + dx;
        const Index first_inside = clamp(-x, 0, size);
        const Index first_beyond = clamp(width - x, 0, size);
        const auto add = [&](Index from, Index to, Index shift) {
          const std::int64_t theirs = std::int64_t{row} + x + shift;
          THRONG_VECTORISE
          for (std::int64_t i = from; i < to; ++i)
            add_to(totals[i], term_of(mine + i, theirs + i, dx, dy));
        };
        add(first_inside, first_beyond, 0);
        if (lattice.is_periodic() && first_beyond - first_inside < size) {
          add(0, first_inside, width);
          add(first_beyond, size, -width);
        }
      }
    }
  }
};

template <class Shape, class In, class Out, class Rule>
void launch_stencil(const Field<In>& in, Shape shape, const Rule& rule, const View<Out>& out) {
  using OnCells = CellRule<In, Rule>;
  if constexpr (!OnCells::has_term) {
    static_assert(
        OnCells::has_term,
        "a stencil's rule is rule<term>().then<apply>(), or a struct with those members. The "
        "term takes (T me, T other), and may take a Vec2i offset and then a CellStep&");
  } else if constexpr (NamesReductions<Rule>) {
    static_assert(!NamesReductions<Rule>,
                  "a stencil only adds up; see(field, shape, rule) takes reductions");
  } else {
    using Kernel = Stencil<Shape, In, Out, Rule>;
    using Total = typename Kernel::Total;
    constexpr bool takes_step = OnCells::template applies_with_step<Total>;
    static_assert(takes_step || OnCells::template applies<Total>,
                  "a stencil's apply takes (T me, total), and may take a CellStep&");
    const Forms& forms = in.executor().launcher().forms;
    const ProfiledPass pass(in.executor(), type_name<Rule>(), in.lattice().own_cells());
    for_each_chunk(in.executor(), debug_label<Rule>("throng::stencil"),
                   chunks_of(in.executor(), in.lattice().own_cells()),
                   Kernel{OnCells::for_pass(in, shape.reach, rule, takes_step), shape, in.view(),
                          out, takes(forms.stencil_rows), takes(forms.unrolled_stencil),
                          takes(forms.stencil_blocks)});
  }
}

template <class In, class Out>
void check_second_field(const Field<In>& in, const Field<Out>& out) {
  if (in.lattice() != out.lattice() || static_cast<const void*>(&in) == &out)
    throw InputError("a stencil writes to a second field on the same lattice");
}

}  // namespace detail

/// Sets each cell of `out` to rule.apply(me, total), where `total` is the sum of
/// rule.term(me, neighbour, offset) over the other cells of `shape`. Terms are added row by row on
/// every back end, so floating-point totals are reproducible too. The offset may be left
/// out. Both functions may end with a CellStep&, and apply() may change a `T& me` in place of
/// returning it.
template <class Shape, class In, class Out, class Rule>
void apply_stencil(const Field<In>& in, Shape shape, const Rule& rule, Field<Out>& out) {
  detail::check_second_field(in, out);
  detail::launch_stencil(in, shape, rule, out.view());
}

/// The same from a field into itself, through a second buffer of its own. Views taken earlier
/// become invalid.
template <class Shape, class T, class Rule>
void apply_stencil(Field<T>& field, Shape shape, const Rule& rule) {
  detail::FieldAccess::rewrite(
      field, [&](const View<T>& out) { detail::launch_stencil(field, shape, rule, out); });
}

}  // namespace throng
