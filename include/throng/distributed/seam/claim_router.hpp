// What a resolver needs when claimants and resources are on different ranks.
#pragma once

#include <throng/distributed/detail/cell_claims.hpp>
#include <throng/distributed/detail/keyed_claims.hpp>

#include <memory>

namespace throng::detail {

/// Takes claims to the ranks of their resources, with the result of the priority family.
class ClaimRouter {
 public:
  explicit ClaimRouter(Executor executor);
  ~ClaimRouter();
  ClaimRouter(ClaimRouter&& other) noexcept;
  ClaimRouter& operator=(ClaimRouter&& other) noexcept;

  /// Whether claims have to go through resolve(), which they do on several ranks.
  bool is_needed() const { return executor_.ranks().several(); }

  /// Throws InputError if they have to, and cannot.
  void check(Method method, const Problem& problem) const;

  /// The higher of two claimants' `strengths` wins, on any rank.
  template <CanSplit C, class Grant>
  Outcome resolve(const C& claims, const View<const std::uint64_t>& strengths, const Grant& grant) {
    if constexpr (WantsOne<C>) {
      return keyed().resolve(claims, strengths, grant);
    } else {
      return on_cells().resolve(claims, strengths, grant);
    }
  }

 private:
  KeyedClaimRouter& keyed();
  CellClaimRouter& on_cells();

  Executor executor_;
  std::unique_ptr<KeyedClaimRouter> keyed_;
  std::unique_ptr<CellClaimRouter> on_cells_;
};

}  // namespace throng::detail
