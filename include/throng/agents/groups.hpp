// Statistics by group. `group` and `of` are each a field or a functor, as for sum().
#pragma once

#include <throng/agents/statistics.hpp>

#include <map>

namespace throng {
namespace detail {

/// A row's value if it is in one group, and else 0.
template <class Group, class Value>
struct ValueInGroup {
  Group group;
  Value value;
  Index wanted;

  THRONG_FUNCTION double operator()(Index row) const {
    return static_cast<std::int64_t>(group(row)) == wanted ? static_cast<double>(value(row)) : 0;
  }
};

/// A row's group as a key of 64 bits.
template <class Group>
struct KeyOfGroup {
  Group group;

  THRONG_FUNCTION std::int64_t operator()(Index row) const {
    static_assert(!std::is_floating_point_v<decltype(group(row))>,
                  "a group is an integer or an enum");
    return static_cast<std::int64_t>(group(row));
  }
};

}  // namespace detail

/// How many agents are in each of the groups 0 to `groups` - 1. Others are left out.
template <class A, class Group>
std::vector<Index> count_by(const Population<A>& agents, const Group& group, Index groups) {
  auto value = detail::reader(agents, group);
  return detail::count_in_bins(agents.simulation(), agents.store().size(),
                               detail::KeyOfGroup<decltype(value)>{value}, groups, -0.5,
                               groups - 0.5);
}

/// The mean of `of` in each of those; NaN in one without agents. Each group costs a pass.
template <class A, class Group, class Of>
std::vector<double> mean_by(const Population<A>& agents, const Group& group, Index groups,
                            const Of& of) {
  const std::vector<Index> sizes = throng::count_by(agents, group, groups);
  auto group_of = detail::reader(agents, group);
  auto value = detail::reader(agents, of);
  std::vector<double> means(groups, NAN);
  for (Index i = 0; i < groups; ++i) {
    const detail::ValueInGroup<decltype(group_of), decltype(value)> term{group_of, value, i};
    if (sizes[i] > 0)
      means[i] = detail::add_up(agents.simulation(), agents.store().size(), term) / sizes[i];
  }
  return means;
}

/// The size of every group that has agents, where groups may be any numbers. It copies a number for
/// each agent to the host, so it is for figures and not for steps.
template <class A, class Group>
std::map<std::int64_t, Index> count_by(const Population<A>& agents, const Group& group) {
  auto value = detail::reader(agents, group);
  Array<std::int64_t> keys(agents.simulation(), "throng::statistics::groups",
                           agents.store().size());
  keys.generate(detail::KeyOfGroup<decltype(value)>{value});
  std::vector<std::int64_t> all = keys.executor().ranks().concatenate(keys.to_host());
  std::sort(all.begin(), all.end());
  std::map<std::int64_t, Index> sizes;
  for (const std::int64_t key : all) ++sizes.try_emplace(sizes.end(), key, 0)->second;
  return sizes;
}

}  // namespace throng
