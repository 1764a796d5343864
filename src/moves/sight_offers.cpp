#include <throng/moves/sight.hpp>

#include "offer_cells.hpp"

namespace throng {

std::int64_t Sight::seer_words() const {
  const std::int64_t margins = 2 * std::int64_t{reach_};
  return (lattice_.width() + margins) * (lattice_.height() + margins);
}

Sight::Way Sight::way_to_move(const detail::ColumnStore& agents, const Field<float>& appeal,
                              const Resolver& resolver) const {
  if (resolver.asked_.method != Method::automatic || resolver.router_.is_needed() ||
      offsets_.size() == 0 || seer_words() > max_index)
    return Way::ranking;
  // Where cells are plenty, most offers are declined.
  const detail::Launcher& launcher = agents.executor().launcher();
  if (takes(launcher.forms.offers, agents.size() > 1.25 * appeal.count(detail::IsOpen{})))
    return Way::offers;
  // A contest's threads take unlike numbers of turns, which would leave most of a warp idle.
  return launcher.gpu || !takes(launcher.forms.contest) ? Way::ranking : Way::contest;
}

std::pair<RandomStream, IdShuffle> Sight::draw_lots(const detail::ColumnStore& agents,
                                                    const Resolver& resolver) const {
  const Resolver::Plan plan =
      resolver.plan(Resolver::problem<CellWishes>(agents.size(), lattice_.cells()));
  const RandomStream luck = resolver.simulation_->next_stream();
  return {luck, resolver.shuffle_for(plan, resolver.simulation_->next_stream())};
}

void Sight::keep_rough_order(detail::ColumnStore& agents) {
  if (moves_++ % 5 == 0) bring_neighbours_together(agents);
}

std::optional<Outcome> Sight::offer_cells(detail::ColumnStore& agents, const Field<float>& appeal,
                                          const Resolver& resolver) {
  using namespace detail;
  const Executor& executor = agents.executor();
  seers_.resize(static_cast<Index>(seer_words()));
  offers_.resize(lattice_.cells());
  Simulation& simulation = *resolver.simulation_;
  const std::uint64_t first_pass = simulation.pass_counter();
  const auto [luck, priorities] = draw_lots(agents, resolver);

  const CellOfRow sites(agents, plane());
  const Seers seers{plane(), reach_, seers_.view()};
  seers_.fill(0);
  for_each_chunk(executor, "throng::sight::post", chunks_of(executor, agents.size()),
                 PostSeers{sites, reaches_.view(), priorities, seers});
  const auto posted = reduce<Tally<Index>>(executor, "throng::sight::count_seers", seers_.size(),
                                           CountSeers{seers_.view()});
  if (posted.value < agents.size()) {
    simulation.pass_counter() = first_pass;
    return {};
  }
  if (const WrapMargin wrap{seers}; lattice_.is_periodic())
    for_each(executor, "throng::sight::wrap", wrap.size(), wrap);

  offers_.fill(0);
  for_each_chunk(
      executor, "throng::sight::offer", offer_chunks(executor, lattice_.cells()),
      OfferCells{seers, appeal.view(), offsets_.view(), priorities, luck, offers_.view()});
  const auto moved = reduce<Tally<Index>>(executor, "throng::sight::accept", agents.size(),
                                          AcceptOffers{sites, offers_.view(), offsets_.view()});
  return Outcome{moved.value, agents.size() - moved.value};
}

}  // namespace throng
