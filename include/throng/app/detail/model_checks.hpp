// Finds members of a model that were meant to override Model's, and only hide them.
#pragma once

#include <throng/app/model.hpp>
#include <throng/core/detail/rule_checks.hpp>

#define THRONG_DETAIL_CHECK_OVERRIDE(member, Wrong, signature)                             \
  if constexpr (requires { requires std::is_convertible_v<decltype(&M::member), Wrong>; }) \
    warn_of_skipped_member(type_name<M>(), #member, signature " override");

namespace throng::detail {

/// Members that are const where they should not be, or the other way round.
template <class M, class Returned, class... Parameters>
using WithoutConst = Returned (M::*)(Parameters...);
template <class M, class... Parameters>
using WithConst = void (M::*)(Parameters...) const;

template <class M>
void check_overrides() {
  using Test = WithoutConst<M, bool>;
  using Figures = WithoutConst<M, std::vector<Figure>>;
  using Hash = WithoutConst<M, std::uint64_t>;
  using Rows = WithoutConst<M, Table>;
  using Frame = WithoutConst<M, Window>;
  using Picture = WithoutConst<M, Image>;
  using Draw = WithoutConst<M, void, Canvas&>;
  using List = WithConst<M, State&>;
  THRONG_DETAIL_CHECK_OVERRIDE(finished, Test, "bool finished() const")
  THRONG_DETAIL_CHECK_OVERRIDE(has_births, Test, "bool has_births() const")
  THRONG_DETAIL_CHECK_OVERRIDE(figures, Figures, "std::vector<Figure> figures() const")
  THRONG_DETAIL_CHECK_OVERRIDE(state_hash, Hash, "std::uint64_t state_hash() const")
  THRONG_DETAIL_CHECK_OVERRIDE(table, Rows, "Table table() const")
  THRONG_DETAIL_CHECK_OVERRIDE(window, Frame, "Window window() const")
  THRONG_DETAIL_CHECK_OVERRIDE(picture, Picture, "Image picture() const")
  THRONG_DETAIL_CHECK_OVERRIDE(draw, Draw, "void draw(Canvas& canvas) const")
  THRONG_DETAIL_CHECK_OVERRIDE(list_state, List, "void list_state(State& state)")
  THRONG_DETAIL_CHECK_OVERRIDE(finish, WithConst<M>, "void finish()")
}

}  // namespace throng::detail

#undef THRONG_DETAIL_CHECK_OVERRIDE
