#pragma once

#include <throng/lattices/detail/cell_rule.hpp>

namespace throng {

namespace detail {

/// The kernel of apply_stencil(), for a stretch of cells.
template <class Shape, class In, class Out, int N, class Rule>
struct Stencil : CellRule<In, N, Rule> {
  using CellRule<In, N, Rule>::lattice;
  using Site = Vec<Index, N>;
  using Total = typename StencilTotal<TermOfCells<In, N, Rule>, Rule>::Type;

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

  /// For each row that touches a cell's own, its cell at x = 0.
  struct Adjacent {
    Index starts[adjacent_rows<N>];
  };

  /// Whether the reach is 1, and the rows around a site all exist and differ.
  THRONG_FUNCTION bool has_adjacent_rows(Site site) const {
    bool has = shape.reach == 1 && lattice.width() > 2;
    unroll<N - 1>([&](int before) {
      const Index at = site[before + 1], size = lattice.size(before + 1);
      has = has && size > 2 && (lattice.is_periodic() || (at > 0 && at < size - 1));
    });
    return has;
  }

  THRONG_FUNCTION Adjacent rows_around(Site site) const {
    Adjacent rows;
    site.x = 0;
    unroll<adjacent_rows<N>>([&](int row) {
      rows.starts[row] = lattice.cell(lattice.wrapped(site + offset_to_row<N>(row)));
    });
    return rows;
  }

  THRONG_FUNCTION void update_cell(Index cell) const {
    const Site site = lattice.site(cell);
    const Index width = lattice.width();
    if (has_adjacent_rows(site) && (lattice.is_periodic() || (site.x > 0 && site.x < width - 1)))
      return update_from_rows<false>(cell, site, rows_around(site));
    note_element(cell);
    const In me = in(cell);
    Total total{};
    for (RowsAround row(lattice, site, shape); row.exists(); row.advance()) {
      const Vec2i columns = row.columns_inside();
      for (Index dx = columns.x; dx <= columns.y; ++dx) {
        const Index x = site.x + dx, wrapped = x < 0 ? x + width : x >= width ? x - width : x;
        if (row.offset(dx) != Site{})
          total += term_from(cell, me, row.start() + wrapped, row.offset(dx));
      }
    }
    out(cell) = this->apply(cell, me, total);
  }

  /// On a torus by the same instructions at the sides as elsewhere, which keeps a warp together.
  template <bool MayBeAtEdge>
  THRONG_FUNCTION void update_from_rows(Index cell, Site site, const Adjacent& rows) const {
    const Index last = lattice.width() - 1;
    const bool wraps = !MayBeAtEdge || lattice.is_periodic();
    const Vec3i columns{site.x > 0 ? site.x - 1
                        : wraps    ? last
                                   : none,
                        site.x,
                        site.x < last ? site.x + 1
                        : wraps       ? 0
                                      : none};
    note_element(cell);
    const In me = in(cell);
    Total total{};
    for_each_adjacent<Shape, N>(site.y, [&](int row, Site offset) THRONG_DETAIL_INLINED_LAMBDA {
      if (!MayBeAtEdge || columns[offset.x + 1] != none)
        total += term_from(cell, me, rows.starts[row] + columns[offset.x + 1], offset);
    });
    out(cell) = this->apply_at(cell, site, 0, me, total);
  }

  template <class Traits>
  THRONG_FUNCTION void update_stretch(Chunk chunk) const {
    const Index reach = shape.reach;
    for (Index begin = chunk.begin, size = 0; begin < chunk.end; begin += size) {
      Site site = lattice.site(begin);
      const Index to_edge = lattice.width() - site.x;
      const Index inner = site.x < reach ? 0 : min(chunk.end - begin, to_edge - reach);
      if (unrolls && has_adjacent_rows(site)) {
        size = min(chunk.end - begin, to_edge);
        update_row(site, site.x + size);
      } else if (blocks && inner >= block) {
        size = inner;
        for (Index done = 0, first = site.x; done < size; done += block) {
          site.x = first + min(done, size - block);
          update_block(site);
        }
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

  THRONG_FUNCTION void write(std::int64_t cell, Site site, Index clear, const In& me,
                             Total& total) const {
    if constexpr (std::is_same_v<In, bool>) {
      // With a constant for `me`, g++ need not choose between two vectors of bools.
      if (me) {
        put(out(cell), this->apply_at(cell, site, clear, true, total));
      } else {
        put(out(cell), this->apply_at(cell, site, clear, false, total));
      }
    } else {
      put(out(cell), this->apply_at(cell, site, clear, me, total));
    }
  }

  THRONG_FUNCTION void apply_total(std::int64_t cell, const Total& total) const {
    note_element(static_cast<Index>(cell));
    Total own = fetch(total);
    write(cell, lattice.site(static_cast<Index>(cell)), 0, fetch(in(cell)), own);
  }

  THRONG_FUNCTION void apply_totals(std::int64_t first, int size, const Total* totals) const {
    THRONG_DETAIL_VECTORISE_CALL
    for (int i = 0; i < size; ++i) {
      THRONG_DETAIL_CALL(apply_total(first + i, totals[i]))
    }
  }

  THRONG_FUNCTION Total term_of(std::int64_t mine, std::int64_t theirs, const Site& offset) const {
    note_element(static_cast<Index>(mine));
    return term_from(mine, fetch(in(mine)), theirs, offset);
  }

  THRONG_FUNCTION Total term_from(std::int64_t mine, const In& me, std::int64_t theirs,
                                  Site offset) const {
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
                                std::int64_t theirs, const Site& offset) const {
    add_or_count(total, count, term_of(mine, theirs, offset));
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
  THRONG_FUNCTION void update_block(Site site) const {
    const std::int64_t mine = lattice.cell(site);
    alignas(64) Total totals[block];
    for (Total& total : totals) total = Total{};
    alignas(64) std::uint8_t counted[block] = {};
    int terms = 0;
    for (RowsAround row(lattice, site, shape); row.exists(); row.advance()) {
      const std::int64_t theirs = row.start() + site.x;
      const Vec2i span = row.span();
      for (Index dx = span.x; dx <= span.y; ++dx) {
        const Site offset = row.offset(dx);
        if (offset == Site{}) continue;
        THRONG_DETAIL_VECTORISE_CALL
        for (int i = 0; i < block; ++i) {
          THRONG_DETAIL_CALL(add_term(totals[i], counted[i], mine + i, theirs + dx + i, offset))
        }
        if (++terms % UINT8_MAX == 0) flush_counts(totals, counted);
      }
    }
    flush_counts(totals, counted);
    apply_totals(mine, block, totals);
  }

  /// Reach 1 is the usual case. Unrolled, its totals stay in registers.
  THRONG_FUNCTION void update_row(Site site, Index end) const {
    const Adjacent rows = rows_around(site);
    const Index last = lattice.width() - 1, first = max(site.x, 1), size = min(end, last) - first;
    // Doing some cells twice is cheaper than a scalar remainder.
    constexpr Index lanes = max(cells_in_vector<In>, cells_in_vector<Out>);
    const Index whole = size < lanes ? size : size / lanes * lanes;
    for (Index done = 0, count = whole; done < size; done += count, count = lanes) {
      const std::int64_t x = first + min(done, size - count);
      THRONG_DETAIL_VECTORISE_CALL
      for (std::int64_t i = 0; i < count; ++i) {
        THRONG_DETAIL_CALL(update_among(rows, x + i, site))
      }
    }
    for (site.x = site.x == 0 ? 0 : last; site.x < end; site.x += last)
      update_from_rows<true>(rows.starts[adjacent_rows<N> / 2] + site.x, site, rows);
  }

  THRONG_FUNCTION void update_among(const Adjacent& rows, std::int64_t x, const Site& start) const {
    const std::int64_t cell = rows.starts[adjacent_rows<N> / 2] + x;
    note_element(static_cast<Index>(cell));
    const In me = fetch(in(cell));
    Total total{};
    std::uint8_t count = 0;
    for_each_adjacent<Shape, N>(start.y, [&](int row, Site offset) THRONG_DETAIL_INLINED_LAMBDA {
      add_or_count(total, count, term_from(cell, me, rows.starts[row] + x + offset.x, offset));
    });
    if constexpr (counts) total += count;
    write(cell,
          make_vec<N>([&](int axis) { return axis == 0 ? static_cast<Index>(x) : start[axis]; }), 1,
          me, total);
  }

  /// Near the sides: one offset at a time for a piece of a row.
  THRONG_FUNCTION void add_neighbours(Site site, Index size, Total* totals) const {
    const Index width = lattice.width();
    const Index mine = lattice.cell(site);
    for (RowsAround row(lattice, site, shape); row.exists(); row.advance()) {
      const std::int64_t start = row.start();
      const Vec2i columns = row.columns();
      for (Index dx = columns.x; dx <= columns.y; ++dx) {
        const Site offset = row.offset(dx);
        if (offset == Site{}) continue;
        const Index x = site.x + dx;
        const Index first_inside = clamp(-x, 0, size);
        const Index first_beyond = clamp(width - x, 0, size);
        const auto add = [&](Index from, Index to, Index shift) {
          const std::int64_t theirs = start + x + shift;
          THRONG_VECTORISE
          for (std::int64_t i = from; i < to; ++i)
            add_to(totals[i], term_of(mine + i, theirs + i, offset));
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

template <class Shape, class In, class Out, int N, class Rule>
void launch_stencil(const Field<In, N>& in, Shape shape, const Rule& rule, const View<Out>& out) {
  using OnCells = CellRule<In, N, Rule>;
  if constexpr (!OnCells::has_term) {
    static_assert(
        OnCells::has_term,
        "a stencil's rule is rule<term>().then<apply>(), or a struct with those members. The "
        "term takes (T me, T other), and may take a Vec2i offset and then a CellStep&. In three "
        "dimensions, those are a Vec3i and a CellStep3&");
  } else if constexpr (NamesReductions<Rule>) {
    static_assert(!NamesReductions<Rule>,
                  "a stencil only adds up; see(field, shape, rule) takes reductions");
  } else {
    using Kernel = Stencil<Shape, In, Out, N, Rule>;
    using Total = typename Kernel::Total;
    constexpr bool takes_step = OnCells::template applies_with_step<Total>;
    static_assert(takes_step || OnCells::template applies<Total>,
                  "a stencil's apply takes (T me, total), and may take a CellStep&");
    const Forms& forms = in.executor().launcher().forms;
    const ProfiledPass pass(in.executor(), type_name<Rule>(), in.lattice().own_cells());
    for_each_chunk(in.executor(), debug_label<Rule>("throng::stencil"),
                   chunks_of(in.executor(), in.lattice().own_cells()),
                   Kernel{OnCells::for_pass(in, shape, rule, takes_step), shape, in.view(), out,
                          takes(forms.stencil_rows), takes(forms.unrolled_stencil),
                          takes(forms.stencil_blocks)});
  }
}

template <class In, class Out, int N>
void check_second_field(const Field<In, N>& in, const Field<Out, N>& out) {
  if (in.lattice() != out.lattice() || static_cast<const void*>(&in) == &out)
    throw InputError("a stencil writes to a second field on the same lattice");
}

}  // namespace detail

/// Sets each cell of `out` to rule.apply(me, total), where `total` is the sum of
/// rule.term(me, neighbour, offset) over the other cells of `shape`. Terms are added row by row on
/// every back end, so floating-point totals are reproducible too. The offset may be left
/// out. Both functions may end with a CellStep&, and apply() may change a `T& me` in place of
/// returning it.
template <class Shape, class In, class Out, int N, class Rule>
void apply_stencil(const Field<In, N>& in, Shape shape, const Rule& rule, Field<Out, N>& out) {
  detail::check_second_field(in, out);
  detail::launch_stencil(in, shape, rule, out.view());
}

/// The same from a field into itself, through a second buffer of its own. Views taken earlier
/// become invalid.
template <class Shape, class T, int N, class Rule>
void apply_stencil(Field<T, N>& field, Shape shape, const Rule& rule) {
  detail::FieldAccess::rewrite(
      field, [&](const View<T>& out) { detail::launch_stencil(field, shape, rule, out); });
}

}  // namespace throng
