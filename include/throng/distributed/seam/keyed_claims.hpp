// Claims with wanted(), across ranks: all bids for one thing meet on one rank, which answers them.
#pragma once

#include <throng/conflict/detail/choices.hpp>
#include <throng/conflict/detail/sparse.hpp>
#include <throng/distributed/seam/distributor.hpp>

namespace throng::detail {

template <class Grant>
struct GrantToBidders {
  Grant grant;
  View<const Index> bidders, won;

  THRONG_FUNCTION void operator()(Index i, Tally<Index>& assigned) const {
    if (won(i) != 0) grant(bidders(i), 0);
    assigned.value += won(i);
  }
};

class Auction {
 public:
  explicit Auction(const Executor& executor);

  template <class C, class Grant>
  Outcome resolve(const TicketOffice<C>& office, const Grant& grant) {
    const Executor& executor = keys_.executor();
    weigh(office, strengths_);
    keys_.resize_with_headroom(strengths_.size());
    keys_.generate(WantedPlusOne<C>{office.claims});
    const View<const Index> won = bid();
    const Index assigned =
        reduce_over_ranks<Tally<Index>>(
            executor, "throng::conflict::auction::grant", courier_.arriving(),
            GrantToBidders<GrantWanted<C, Grant>>{{office.claims, grant}, courier_.items(), won})
            .value;
    return {assigned, static_cast<Index>(executor.ranks().sum(keys_.size())) - assigned, 1};
  }

 private:
  /// 1 or 0 for each of the courier's items.
  View<const Index> bid();

  Array<std::uint32_t> keys_;
  Array<std::uint64_t> strengths_, best_;
  Directory by_key_;
  Courier courier_;
};

}  // namespace throng::detail
