#include <throng/distributed/seam/claim_router.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng::detail {

ClaimRouter::ClaimRouter(Executor executor) : executor_(std::move(executor)) {}
ClaimRouter::~ClaimRouter() = default;
ClaimRouter::ClaimRouter(ClaimRouter&& other) noexcept = default;
ClaimRouter& ClaimRouter::operator=(ClaimRouter&& other) noexcept = default;

void ClaimRouter::check(Method method, const Problem& problem) const {
  const Ranks& ranks = executor_.ranks();
  if (problem.uniform) ranks.require_one("global movement, or any uniform choice,");
  if (!problem.can_split)
    ranks.require_one("claims with capacities, or with neither a lattice nor wanted(),");
  if (!is_needed() || method <= Method::pull) return;
  throw InputError(
      fmt::format("resolver '{}' cannot be split over MPI ranks; use one of the priority "
                  "family, such as 'push'",
                  name_of(method)));
}

KeyedClaimRouter& ClaimRouter::keyed() {
  if (!keyed_) keyed_ = std::make_unique<KeyedClaimRouter>(executor_);
  return *keyed_;
}

CellClaimRouter& ClaimRouter::on_cells() {
  if (!on_cells_) on_cells_ = std::make_unique<CellClaimRouter>(executor_);
  return *on_cells_;
}

}  // namespace throng::detail
