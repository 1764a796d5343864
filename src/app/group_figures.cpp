#include <throng/app/group_figures.hpp>

#include <throng/core/detail/warning.hpp>

#include "io/tables/wanted_value.hpp"

#include <numeric>

namespace throng::detail {

void check_groups(const std::vector<Index>& sizes, Index agents, const Enumerators& enumerators,
                  const std::string& population) {
  if (std::accumulate(sizes.begin(), sizes.end(), 0) == agents) return;
  const ValueNames names = enumerators.names();
  if (names.empty() || names.front().second < 0 || names.back().second >= std::ssize(sizes)) return;
  warn(fmt::format("the figures leave out agents of {} whose group is none of {}", population,
                   listed_names(names)));
}

}  // namespace throng::detail
