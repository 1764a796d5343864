#pragma once

#include <throng/app/model.hpp>
#include <throng/io/draw.hpp>
#include <throng/lattices/detail/sites.hpp>
#include <throng/networks/graph.hpp>

namespace throng {
namespace detail {

/// The rule that leaves a new agent as it is.
struct KeepDefaults {
  template <class A>
  THRONG_FUNCTION void operator()(A& /*me*/) const {}
};

/// All of a ModelWith that does not depend on its parameters.
class NamedParts : public Model {
 public:
  void list_state(State& state) override;
  Window window() const override;
  void draw(Canvas& canvas) const override;

  /// Loads the agents if the model's constructor has not, and tells `given` that it has been read.
  void finish_set_up(const Input& given);

 protected:
  explicit NamedParts(Input input) : input_(std::move(input)) {}

  /// Makes a part, which then lives as long as the model.
  template <class Part, class... Arguments>
  Part& own(const std::string& name, Arguments&&... arguments) {
    const auto part = std::make_shared<Part>(arguments...);
    listers_.emplace_back([name, part](State& state) { state.add(name, *part); });
    return *part;
  }

  template <class A>
  Population<A>& shown(Population<A>& agents) {
    if constexpr (IsDrawable<A>) pictured_.push_back({&agents, HasSite<A>, draw_population<A>});
    return agents;
  }

  template <class T, int N>
  Field<T, N>& shown(Field<T, N>& cells) {
    if constexpr (HasColour<T> || Scalar<T>) {
      if (cells_) return cells;
      cells_ = FieldAccess::placement(cells);
      draw_cells_ = [&cells](Canvas& canvas, const Placement& grid) {
        draw_field(canvas, cells, grid);
      };
    }
    return cells;
  }

  /// Whether the agents come from a file, which is then loaded unless a checkpoint replaces it.
  bool loads_agents();

  Input input_;
  std::vector<std::function<void(State&)>> listers_;

 private:
  struct Pictured {
    const PopulationCore* agents;
    bool on_cells;
    void (*draw)(Canvas&, const PopulationCore&, float width, Index layer);
  };

  std::optional<Placement> map() const;

  std::vector<Pictured> pictured_;
  std::function<void(Canvas&, const Placement&)> draw_cells_;
  std::optional<Placement> cells_;
  mutable float dot_ = 0;
};

}  // namespace detail

/// A Model with the parameters P, which makes the parts of its state by name. That gives it its
/// state list, checkpoints, --load, --save, adjustable parameters and a picture. The picture has
/// the first field of numbers, of enums or of structs with a colour(), and all agents with a `pos`.
template <class P>
class ModelWith : public detail::NamedParts {
 public:
  /// A struct with `void declare(Flags&)`.
  using Parameters = P;

  /// What a model's constructor takes, and hands on to this one's.
  struct Setup {
    /// It must outlive the model.
    Simulation& simulation;
    /// They are copied.
    const P& given;
    /// The file of --load, if any.
    Input input = {};
  };

  /// It has no parts yet.
  explicit ModelWith(const Setup& setup)
      : NamedParts(setup.input), simulation(setup.simulation), given(setup.given) {}
  ModelWith(const ModelWith&) = delete;
  ModelWith& operator=(const ModelWith&) = delete;

  /// Replaces `given`. A run calls this when an adjustable parameter changes.
  void adjust(const P& changed) { given = changed; }

  /// What all parts are made from.
  Simulation& simulation;
  /// The parameters as they are now.
  P given;

 protected:
  /// For a model that reads its file by itself, or places it on a map.
  const Input& input() const { return input_; }

  /// An empty population. With a `kin`, no id is in both.
  template <class A, class... Kin>
  Population<A>& population(const std::string& name, const Population<Kin>&... kin) {
    return shown(own<Population<A>>(name, simulation, kin...));
  }

  /// A field whose cells start as T{}.
  template <class T, int N>
  Field<T, N>& field(const std::string& name, const LatticeOf<N>& lattice) {
    return shown(own<Field<T, N>>(name, simulation, name, lattice));
  }

  /// The same on a grid, whose cell size it then has in files and pictures.
  template <class T, int N>
  Field<T, N>& field(const std::string& name, const MapGridOf<N>& grid) {
    return shown(own<Field<T, N>>(name, simulation, name, grid));
  }

  /// A substance among agents whose positions have the type V.
  template <class V>
  Substance<V>& substance(const std::string& name, const MapGridOf<detail::dimensions<V>>& grid,
                          const Transport& transport) {
    Substance<V>& made = own<Substance<V>>(name, simulation, name, grid, transport);
    shown(made.field());
    return made;
  }

  /// A graph without links, which rules may change.
  template <class A>
  DynamicGraph& graph(const std::string& name, Population<A>& agents,
                      LinkKind kind = LinkKind::undirected) {
    return own<DynamicGraph>(name, agents, kind);
  }

  /// The same with an L on each link.
  template <class L, class A>
  GraphWith<L>& graph_with(const std::string& name, Population<A>& agents,
                           LinkKind kind = LinkKind::undirected) {
    return own<GraphWith<L>>(name, agents, kind);
  }

  /// A fixed graph, of a number of vertices or of their ids. Checkpoints hold only its hash.
  template <class Vertices>
  Graph& graph(const std::string& name, const Vertices& vertices, std::span<const Link> links) {
    return own<Graph>(name, simulation, vertices, links);
  }

  /// The same with a function that gives the links of each vertex.
  template <detail::GivesLinks LinksOf>
  Graph& graph(const std::string& name, Index vertices, const LinksOf& links_of) {
    return own<Graph>(name, simulation, vertices, links_of);
  }

  /// A number or a plain struct on the host.
  template <class T>
  T& variable(const std::string& name, T first = {}) {
    return own<T>(name, first);
  }

  /// A hash of what the model builds anew when it resumes, as for State::add_fingerprint().
  void fingerprint(const std::string& name, std::uint64_t hash) {
    listers_.emplace_back([name, hash](State& state) { state.add_fingerprint(name, hash); });
  }

  /// Spawns `count` agents with `rule`, unless there is a file to load. The first call then loads
  /// all populations, so make those before.
  template <class A, class Rule>
  void populate(Population<A>& agents, std::int64_t count, const Rule& rule) {
    if (!loads_agents()) agents.spawn(count, rule);
  }

  /// The same for agents that keep their struct's defaults.
  template <class A>
  void populate(Population<A>& agents, std::int64_t count) {
    populate(agents, count, detail::KeepDefaults{});
  }
};

}  // namespace throng
