#include <throng/networks/dynamic_graph.hpp>

namespace throng {
namespace detail {

/// A copy of a graph's lists.
struct LinksOnHost {
  explicit LinksOnHost(LinkStore& store) : directed(store.is_directed()) {
    store.lists();
    ids = store.ids().to_host();
    starts = store.starts().to_host();
    halves = store.links().to_host();
  }

  Index vertex_of(Id id) const {
    return static_cast<Index>(std::lower_bound(ids.begin(), ids.end(), id) - ids.begin());
  }
  Index place_of(Index list, Index other) const {
    return static_cast<Index>(
        std::partition_point(halves.begin() + starts[list], halves.begin() + starts[list + 1],
                             [&](HalfLink half) { return half.other < other; }) -
        halves.begin());
  }

  /// Calls visit(vertex, place) for one half of each link.
  template <class Visit>
  void for_each_link(const Visit& visit) const {
    for (Index vertex = 0; vertex < std::ssize(ids); ++vertex) {
      for (Index place = starts[vertex]; place < starts[vertex + 1]; ++place) {
        if (directed || halves[place].other > vertex) visit(vertex, place);
      }
    }
  }

  bool directed;
  std::vector<Id> ids;
  std::vector<Index> starts;
  std::vector<HalfLink> halves;
};

}  // namespace detail

detail::DynamicGraphCore::DynamicGraphCore(Simulation& simulation, const ColumnStore& agents,
                                           LinkKind kind,
                                           std::span<const std::uint32_t> field_pattern)
    : edits_(std::make_unique<Population<LinkEdit>>(simulation)),
      store_(std::make_unique<LinkStore>(agents, edits_->store(), kind == LinkKind::directed,
                                         field_pattern)) {
  edits_->withdraw();
}

void detail::DynamicGraphCore::check_agents(const ColumnStore& agents) const {
  if (&agents != &store_->agents())
    throw InputError(fmt::format(
        "this graph links the agents of another population than these of {}", agents.name()));
}

void detail::DynamicGraphCore::check_periods(Vec4d periods, const std::string& pass) const {
  if (periods == geometry().periods) return;
  throw InputError(
      fmt::format("pass {}: the offsets along the new links would differ from those in this "
                  "pass; give the graph the same periods first, with set_periods()",
                  pass));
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
  const detail::LinksOnHost copy(*store_);
  copy.for_each_link([&](Index vertex, Index place) {
    all.push_back(
        {copy.ids[vertex], copy.ids[copy.halves[place].other], copy.halves[place].weight});
  });
  return all;
}

std::vector<std::uint32_t> detail::DynamicGraphCore::read_fields() const {
  const LinksOnHost copy(*store_);
  const std::vector<std::uint32_t> of_halves = store_->fields().to_host();
  const std::ptrdiff_t each = store_->field_words();
  std::vector<std::uint32_t> words;
  copy.for_each_link([&](Index /*vertex*/, Index place) {
    words.insert(words.end(), of_halves.begin() + place * each,
                 of_halves.begin() + (place + 1) * each);
  });
  return words;
}

void detail::DynamicGraphCore::write_fields(std::span<const WeightedLink> links,
                                            std::span<const std::uint32_t> words) {
  const LinksOnHost copy(*store_);
  const std::size_t each = store_->field_words();
  std::vector<std::uint32_t> of_halves(store_->fields().size());
  for (std::size_t i = 0; i < links.size(); ++i) {
    const Index from = copy.vertex_of(links[i].from), to = copy.vertex_of(links[i].to);
    if (from == to) continue;
    for (const Index place :
         {copy.place_of(from, to), copy.place_of(first_list(LinkSide::incoming) + to, from)})
      std::copy_n(&words[i * each], each, &of_halves[place * each]);
  }
  store_->fields().assign(of_halves);
}

}  // namespace throng
