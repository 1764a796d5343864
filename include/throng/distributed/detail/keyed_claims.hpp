// Claims with wanted(), across ranks: all claims for one thing meet on one rank, which answers
// them.
#pragma once

#include <throng/conflict/claims.hpp>
#include <throng/conflict/method.hpp>
#include <throng/distributed/detail/distributor.hpp>

namespace throng::detail {

/// Grants what they wanted to the claimants whose claim has won.
template <class C, class Grant>
struct GrantToWinners {
  C claims;
  Grant grant;
  View<const Index> claimants, won;

  THRONG_FUNCTION void operator()(Index i, Tally<Index>& assigned) const {
    if (won(i) != 0) grant(claimants(i), claims.wanted(claimants(i)));
    assigned.value += won(i);
  }
};

/// Resolves claims with wanted() in one exchange and its answer.
class KeyedClaimRouter {
 public:
  explicit KeyedClaimRouter(const Executor& executor);

  template <class C, class Grant>
  Outcome resolve(const C& claims, const View<const std::uint64_t>& strengths, const Grant& grant) {
    const Executor& executor = keys_.executor();

    keys_.resize_with_headroom(claims.claimants());
    keys_.generate(WantedPlusOne<C>{claims});
    const View<const Index> won = compare_at_owners(strengths);
    const Index assigned = reduce_over_ranks<Tally<Index>>(
                               executor, "throng::conflict::keyed::grant", distributor_.arriving(),
                               GrantToWinners<C, Grant>{claims, grant, distributor_.items(), won})
                               .value;
    return {assigned, static_cast<Index>(executor.ranks().sum(keys_.size())) - assigned, 1};
  }

 private:
  /// 1 or 0 for each of the distributor's items.
  View<const Index> compare_at_owners(const View<const std::uint64_t>& strengths);

  Array<std::uint32_t> keys_;
  Array<std::uint64_t> best_;
  KeyIndex by_key_;
  Distributor distributor_;
};

}  // namespace throng::detail
