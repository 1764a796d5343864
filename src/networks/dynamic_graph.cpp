#include <throng/networks/dynamic_graph.hpp>

namespace throng {

detail::DynamicGraphCore::DynamicGraphCore(Simulation& simulation, const ColumnStore& agents,
                                           LinkKind kind)
    : edits_(std::make_unique<Population<LinkEdit>>(simulation)),
      store_(std::make_unique<LinkStore>(agents, edits_->store(), kind == LinkKind::directed)) {
  edits_->withdraw();
}

void detail::DynamicGraphCore::check_agents(const ColumnStore& agents) const {
  if (&agents != &store_->agents())
    throw InputError(fmt::format(
        "this graph links the agents of another population than these of {}", agents.name()));
}

void DynamicGraph::assign(std::span<const WeightedLink> links) {
  store_->lists();
  const std::vector<Id> ids = store_->ids().to_host();
  std::vector<Id> from(links.size()), to(links.size());
  std::vector<float> weights(links.size());
  for (std::size_t i = 0; i < links.size(); ++i) {
    std::tie(from[i], to[i], weights[i]) = std::tuple(links[i].from, links[i].to, links[i].weight);
    const auto exists = [&](Id id) {
      return (id < ids.size() && ids[id] == id) || std::binary_search(ids.begin(), ids.end(), id);
    };
    if (!exists(from[i]) || !exists(to[i]) || !std::isfinite(weights[i]))
      throw InputError(fmt::format(
          "the link from {} to {} {}", from[i], to[i],
          std::isfinite(weights[i]) ? "names an id that no agent has" : "has no finite weight"));
  }
  detail::ColumnStore& edits = store_->edits();
  edits.resize(std::ssize(links));
  const std::vector<Id> nobody(links.size(), no_id);
  for (const auto& [field, values] :
       std::vector{std::pair<const char*, const void*>{"id", from.data()},
                   {"dropped_from", nobody.data()},
                   {"added_from", from.data()},
                   {"added_to", to.data()},
                   {"weight", weights.data()}})
    edits.write(*edits.find(field), values);
  store_->clear();
  store_->apply_edits();
}

void DynamicGraph::assign(std::span<const Link> links) {
  store_->lists();
  const std::vector<Id> ids = store_->ids().to_host();
  std::vector<WeightedLink> by_id(links.size());
  std::transform(links.begin(), links.end(), by_id.begin(), [&](Link link) {
    if (min(link.from, link.to) >= 0 && max(link.from, link.to) < std::ssize(ids))
      return WeightedLink{ids[link.from], ids[link.to]};
    throw InputError(fmt::format("the link from {} to {} leaves the graph's {} vertices", link.from,
                                 link.to, ids.size()));
  });
  assign(by_id);
}

Index DynamicGraph::links() const { return static_cast<Index>(store_->lists().links.size()) / 2; }

std::vector<WeightedLink> DynamicGraph::to_host() const {
  std::vector<WeightedLink> all;
  all.reserve(links());
  const std::vector<Id> ids = store_->ids().to_host();
  const std::vector<Index> starts = store_->starts().to_host();
  const std::vector<detail::HalfLink> halves = store_->links().to_host();
  for (Index vertex = 0; vertex < std::ssize(ids); ++vertex) {
    for (Index i = starts[vertex]; i < starts[vertex + 1]; ++i) {
      if (store_->is_directed() || halves[i].other > vertex)
        all.push_back({ids[vertex], ids[halves[i].other], halves[i].weight});
    }
  }
  return all;
}

}  // namespace throng
