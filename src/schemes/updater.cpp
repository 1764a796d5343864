#include <throng/schemes/updater.hpp>

namespace throng {

Updater::Updater(Simulation& simulation, Scheme scheme)
    : simulation_(&simulation),
      scheme_(scheme),
      schedule_(simulation.executor()),
      influences_(simulation.executor(), "throng::update::influences"),
      targets_(simulation.executor(), "throng::update::targets"),
      no_resources_(simulation.executor(), "throng::update::no_resources") {
  simulation.executor().ranks().require_one("a model with an update scheme");
}

void Updater::declare(const AccessGraph& graph) {
  graph.require(scheme_);
  if (scheme_ == Scheme::ordered) schedule_.set_levels(graph.levels());
  declared_ = true;
}

void Updater::follow(const detail::Recording& recording, bool grouped) {
  if (grouped && scheme_ == Scheme::ordered)
    throw InputError("the scheme 'ordered' needs declare() for a rule that has groups");
  const AccessGraph graph = recording.graph();
  graph.require(scheme_);
  if (scheme_ == Scheme::ordered) schedule_.set_levels(graph.levels());
}

void Updater::check(const detail::Recording& recording, bool unshared,
                    const std::string& pass) const {
  const AccessGraph graph = recording.graph();
  std::vector<AccessGraph::Edge> late;
  if (scheme_ == Scheme::independent) {
    for (const auto& [kind, reader, read] : recording.accesses) {
      if (kind == detail::StateAccess::senses_agent && reader != read)
        late.emplace_back(reader, read);
    }
  } else if (scheme_ == Scheme::ordered) {
    late = schedule_.violations(recording);
  } else if (scheme_ == Scheme::coloured) {
    late = schedule_.races(recording);
  }
  std::string faults;
  if (!late.empty()) {
    const auto [reader, read] = *std::min_element(late.begin(), late.end());
    faults = fmt::format(
        "; causality violations: {}, such as {} sensing {}, which the scheme '{}' may have updated",
        late.size(), graph.name(reader), graph.name(read), name_of(scheme_));
  }
  if (const auto conflicts = graph.conflicts(); unshared && !conflicts.empty()) {
    faults += fmt::format(
        "; unresolved conflicts: {}, such as {} and {} both updating resource {}, which needs a "
        "Resolver or a Cumulative",
        conflicts.size(), graph.name(conflicts[0].agent), graph.name(conflicts[0].other_agent),
        conflicts[0].resource);
  }
  if (!faults.empty()) throw Error(fmt::format("pass {} fails its check{}", pass, faults));
}

}  // namespace throng
