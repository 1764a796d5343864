// Claims with wanted(), across ranks: all claims for one thing meet on one rank, which answers
// them.
#pragma once

#include <throng/conflict/detail/choices.hpp>
#include <throng/conflict/detail/sparse.hpp>
#include <throng/distributed/seam/distributor.hpp>

namespace throng::detail {

template <class Grant>
struct GrantToWinners {
  Grant grant;
  View<const Index> claimants, won;

  THRONG_FUNCTION void operator()(Index i, Tally<Index>& assigned) const {
    if (won(i) != 0) grant(claimants(i), 0);
    assigned.value += won(i);
  }
};

class KeyedClaimRouter {
 public:
  explicit KeyedClaimRouter(const Executor& executor);

  template <class C, class Grant>
  Outcome resolve(const ClaimEncoder<C>& encoder, const Grant& grant) {
    const Executor& executor = keys_.executor();
    weigh(encoder, strengths_);
    keys_.resize_with_headroom(strengths_.size());
    keys_.generate(WantedPlusOne<C>{encoder.claims});
    const View<const Index> won = compare_at_owners();
    const Index assigned = reduce_over_ranks<Tally<Index>>(
                               executor, "throng::conflict::keyed::grant", distributor_.arriving(),
                               GrantToWinners<GrantWanted<C, Grant>>{
                                   {encoder.claims, grant}, distributor_.items(), won})
                               .value;
    return {assigned, static_cast<Index>(executor.ranks().sum(keys_.size())) - assigned, 1};
  }

 private:
  /// 1 or 0 for each of the distributor's items.
  View<const Index> compare_at_owners();

  Array<std::uint32_t> keys_;
  Array<std::uint64_t> strengths_, best_;
  KeyIndex by_key_;
  Distributor distributor_;
};

}  // namespace throng::detail
