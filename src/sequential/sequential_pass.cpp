#include <throng/sequential/sequential_pass.hpp>

#include <fmt/format.h>

namespace throng::detail {

void FirstFault::blame(const std::string& pass, const char* noun) const {
  if (!exists()) return;
  // In the order of TurnFault.
  constexpr const char* causes[] = {
      "went or looked beyond its reach, which counts from where a turn begins",
      "is, went or looked off the lattice or the graph",
      "is or would be on a cell with another, though the reach says one_per_cell",
      "had more children than the rule's `static constexpr Index births` allows",
      "was moved by another agent; that takes turn.move() and an unlimited reach",
      "opened a field that does not fit the pass's lattice or periods",
      "has or would get a position that is NaN or infinite",
      "has a priority that is NaN",
      "gave its turn a copy of an agent; pass on the reference that the turn gave",
      "added a term to a SharedSum that is NaN or infinite",
      "gave a link a weight that is NaN or infinite",
      "added a link for which the pass has no room; call reserve() on the graph",
      "opened the fields of a link that is not there",
      "used a shape for other cells: a Hexagon goes with a hexagonal lattice, and with no other",
      "raised an exception"};
  const auto id = static_cast<Id>(code >> 32);
  throw Error(fmt::format("pass {}: {} {}", pass,
                          id == no_id ? "a newborn" : fmt::format("{} {}", noun, id),
                          causes[code & UINT32_MAX]));
}

Footprints footprints_on(const AnyGraph& graph, Footprints::Kind kind, Index hops) {
  if (hops < 0 || (hops > 3 && hops != unlimited_reach))
    throw InputError("a reach on a graph is 0 to 3 hops, or unlimited_reach");
  return {hops == unlimited_reach ? Footprints::everything : kind, hops,
          kind == Footprints::walks ? graph.ids.count : 0, 0, graph.rows};
}

SequentialPassCore::SequentialPassCore(Simulation& simulation, Priority priority)
    : simulation_(&simulation),
      priority_(priority),
      order_(simulation),
      priorities_(simulation, "throng::sequential::priorities"),
      extras_(simulation, "throng::sequential::extras"),
      faults_(simulation, "throng::sequential::faults", 1),
      shared_(simulation) {
  simulation.executor().ranks().require_one("a model whose agents act one after another");
}

Index SequentialPassCore::prepare(std::span<const Participant> populations, Index births_each,
                                  const std::string& pass) {
  for (const Participant& each : populations) {
    if (each.simulation != simulation_)
      throw InputError(
          fmt::format("pass {}: {} belongs to another simulation", pass, each.store->name()));
  }
  const std::int64_t room = std::int64_t{births_each} * populations[0].store->size();
  if (room < 0 || room > max_index)
    throw InputError(fmt::format("pass {}: its agents times its `births` must be from 0 to {}",
                                 pass, max_index));
  while (stores_.size() < populations.size()) stores_.emplace_back(*simulation_);
  if (std::exchange(may_have_fault_, true)) faults_.fill(FirstFault{}.code);
  return static_cast<Index>(room);
}

IdShuffle SequentialPassCore::choose_order(Index agents, bool has_priorities,
                                           const std::string& pass) {
  if (priority_ == Priority::model && !has_priorities)
    throw InputError(fmt::format("pass {}: Priority::model needs a rule with priority(me)", pass));
  priorities_.resize_with_headroom(
      has_priorities && (priority_ == Priority::model || priority_ == Priority::automatic) ? agents
                                                                                           : 0);
  const RandomStream fresh = simulation_->next_stream();
  return IdShuffle(priority_ == Priority::fixed ? simulation_->timeless_stream() : fresh);
}

Sequencing SequentialPassCore::choose_sequencing(const Footprints& footprints, Index agents,
                                                 bool has_extras, const std::string& pass) const {
  if (shared_.changes(footprints.graph.starts))
    throw InputError(
        fmt::format("pass {}: it changes the graph that its reach is on; give it a PartnerReach, "
                    "and meet the neighbours through turn.links()",
                    pass));
  return order_.choose(shared_.needs_loop() ? Sequencing::loop : sequencing_, footprints, agents,
                       has_extras);
}

bool SequentialPassCore::may_reorder(const Footprints& footprints, Index agents) const {
  return agents > 1 && sequencing_ != Sequencing::loop &&
         footprints.kind != Footprints::everything && !shared_.needs_loop();
}

void SequentialPassCore::check_order(const std::function<void(bool)>& take_turns,
                                     const std::string& pass,
                                     const std::function<void(TurnOutcome&)>& add_agents) {
  const auto outcome_of = [&](bool is_contrary) {
    take_turns(is_contrary);
    TurnOutcome outcome(*simulation_);
    add_agents(outcome);
    outcome.add_variables(shared_.results());
    return outcome;
  };
  const TurnOutcome before(*simulation_), contrary = outcome_of(true);
  before.restore();
  may_have_fault_ = true;
  contrary.compare(outcome_of(false), pass);
}

void SequentialPassCore::plan_results(std::span<const Participant> populations,
                                      std::span<const SlotSurvey> surveys, bool is_loop,
                                      Index* sizes, const std::string& pass) {
  const bool is_of_cells = populations[0].store->name() == type_name<CellVisit<2>>() ||
                           populations[0].store->name() == type_name<CellVisit<3>>();
  surveys[0].in_turn.blame(pass, is_of_cells ? "the cell's turn number" : "agent");
  may_have_fault_ = false;
  for (const SlotSurvey& survey : surveys) survey.fault.blame(pass);
  shared_.collect(pass);
  for (std::size_t i = 0; i < populations.size(); ++i) {
    ColumnStore& store = *populations[i].store;
    std::int64_t ids = 0;
    for (std::size_t kin = 0; kin < populations.size(); ++kin)
      ids += populations[kin].store->shares_ids_with(store) ? surveys[kin].born : 0;
    if (surveys[i].born > 0) store.check_ids(ids);
    sizes[i] = stores_[i].plan_results(store, surveys[i].born, surveys[i].dead, is_loop);
  }
}

}  // namespace throng::detail
