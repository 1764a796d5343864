// Links that have a struct of fields.
#pragma once

#include <throng/networks/dynamic_graph.hpp>

namespace throng {
namespace detail {

/// The words of an L, and then the bits of each that are no padding.
template <class L>
struct FieldPattern {
  static constexpr Index each = words_of_fields<L>;
  std::uint32_t words[2 * each] = {};

  THRONG_FUNCTION explicit FieldPattern(L fields) {
    for_each_number(fields, [&](auto& number) {
      char* const own = reinterpret_cast<char*>(words) +
                        (reinterpret_cast<char*>(&number) - reinterpret_cast<char*>(&fields));
      memcpy(own, &number, sizeof(number));
      memset(own + sizeof(words) / 2, 0xFF, sizeof(number));
    });
  }
};

}  // namespace detail

/// In a kernel: the links of a GraphWith<L>.
template <class L>
class LinksWith : public LinksView {
 public:
  /// GraphWith::view() makes one.
  LinksWith(const LinksView& links, const View<const std::uint32_t>& words)
      : LinksView(links), words_(words) {}

  /// The fields of the link between two agents, or L{} if there is none.
  THRONG_FUNCTION L fields(Id agent, Id other) const {
    const Index place = place_of(agent, other);
    if (place == none) return L{};
    return detail::fields_at<L>(words_, place);
  }

 private:
  View<const std::uint32_t> words_;
};

/// A DynamicGraph whose links each have an L besides their weight. That is a struct with
/// THRONG_AGENT. A new link starts with L{}, and an add of a link that is there keeps its fields.
/// revise_links() and the turns of a SequentialPass can change them.
template <class L>
class GraphWith : public DynamicGraph {
  static_assert(AgentType<L>,
                "the fields of a link are a plain struct with THRONG_AGENT(...) inside it");
  static constexpr std::size_t words_each = detail::words_of_fields<L>;

 public:
  /// As for a DynamicGraph.
  template <class A>
  explicit GraphWith(Population<A>& agents, LinkKind kind = LinkKind::undirected)
      : DynamicGraph(agents.simulation(), agents.store(), kind,
                     detail::FieldPattern<L>(L{}).words) {}

  using DynamicGraph::assign;
  /// Replaces all links by these, with an L for each. Throws InputError if the numbers differ.
  void assign(std::span<const WeightedLink> links, std::span<const L> fields) {
    if (links.size() != fields.size())
      throw InputError(
          fmt::format("{} links were given {} sets of fields", links.size(), fields.size()));
    std::vector<std::uint32_t> words;
    for (const L& each : fields) {
      const detail::FieldPattern<L> pattern(each);
      words.insert(words.end(), pattern.words, pattern.words + words_each);
    }
    assign(links);
    write_fields(links, words);
  }

  /// A copy of the fields of all links, in the order of to_host().
  std::vector<L> fields_to_host() const {
    const std::vector<std::uint32_t> words = read_fields();
    std::vector<L> all(words.size() / words_each);
    for (std::size_t i = 0; i < all.size(); ++i)
      memcpy(static_cast<void*>(&all[i]), &words[i * words_each], sizeof(L));
    return all;
  }

  /// For a rule, which may also take it as a LinksView.
  LinksWith<L> view(LinkSide side = LinkSide::outgoing) const {
    const LinksView links = DynamicGraph::view(side);
    return {links, store().fields().view()};
  }
};

}  // namespace throng
