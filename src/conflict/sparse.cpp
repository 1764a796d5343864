#include <throng/conflict/detail/sparse.hpp>

namespace throng::detail {

/// Equal keys all get the place of the first of them. The key 0 stands for nothing.
struct NumberWanted {
  View<const std::uint32_t> wanted;
  View<const Index> claimants;
  View<Index> numbers;

  THRONG_FUNCTION void operator()(Index i) const {
    numbers(claimants(i)) = wanted(i) == 0 ? none : lower_bound(wanted, 0, i, wanted(i));
  }
};

SparseResources::SparseResources(const Executor& executor)
    : key_index_(executor),
      numbers_(executor, "throng::conflict::sparse"),
      ids_(executor, "throng::conflict::ids"),
      priorities_(executor, "throng::conflict::priorities") {}

NumberedClaims SparseResources::numbered(bool by_model) {
  numbers_.resize_with_headroom(ids_.size());
  for_each(numbers_.executor(), "throng::conflict::sparse", numbers_.size(),
           NumberWanted{key_index_.keys(), key_index_.rows(), numbers_.view()});
  return {numbers_.view(), ids_.view(),
          by_model ? std::as_const(priorities_).view() : View<const std::uint32_t>()};
}

}  // namespace throng::detail
