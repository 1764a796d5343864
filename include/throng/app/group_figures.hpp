#pragma once

#include <throng/agents/groups.hpp>
#include <throng/app/model.hpp>

namespace throng {
namespace detail {

/// Warns of agents that are in no group, though each value of an enum has one.
void check_groups(const std::vector<Index>& sizes, Index agents, const Enumerators& enumerators,
                  const std::string& population);

}  // namespace detail

/// A figure with the size of each group. `group`, a field or a functor, gives a place among
/// `names`.
template <class A, class Group>
std::vector<Figure> figures_by(const Population<A>& agents, const Group& group,
                               const std::vector<std::string>& names) {
  const std::vector<Index> sizes =
      throng::count_by(agents, group, static_cast<Index>(names.size()));
  using Key = decltype(detail::reader(agents, group)(0));
  detail::check_groups(sizes, agents.size(), detail::enumerators_of<std::remove_cvref_t<Key>>(),
                       agents.store().name());
  std::vector<Figure> figures(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) figures[i] = {names[i], sizes[i]};
  return figures;
}

/// The same, followed by each group's mean of `of` under the name GROUP_QUANTITY.
template <class A, class Group, class Of>
std::vector<Figure> figures_by(const Population<A>& agents, const Group& group,
                               const std::vector<std::string>& names, const std::string& quantity,
                               const Of& of) {
  std::vector<Figure> figures = throng::figures_by(agents, group, names);
  const std::vector<double> means =
      throng::mean_by(agents, group, static_cast<Index>(names.size()), of);
  for (std::size_t i = 0; i < names.size(); ++i)
    figures.push_back({names[i] + '_' + quantity, means[i]});
  return figures;
}

}  // namespace throng
