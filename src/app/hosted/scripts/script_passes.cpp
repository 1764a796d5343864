// How the compiled passes of a ScriptedModel are loaded and run.
#include "app/hosted/library_turn.hpp"
#include "app/hosted/plugin.hpp"
#include "scripted_model.hpp"

#include <cstring>

namespace throng::detail {

namespace {

/// Copies numbers of one size.
template <class T>
struct CopyNumbers {
  const T* from;
  T* to;
  THRONG_FUNCTION void operator()(Index i) const { to[i] = from[i]; }
};

/// Lists that outgrow a turn's own memory share this much on a GPU.
constexpr std::size_t pool_bytes = std::size_t{1} << 28;

}  // namespace

void ScriptState::copy_array(int from, int to) {
  const LibraryTurn turn;
  const UntypedArray& source = model().parts.at(from).array;
  UntypedArray& target = model().parts.at(to).array;
  target.resize(source.size());
  with_number_type(NumberKind::unsigned_integer, source.type().bytes, [&]<class T>(T /*number*/) {
    for_each(source.executor(), "throng::python::copy", source.size(),
             CopyNumbers<T>{static_cast<const T*>(source.data()), static_cast<T*>(target.data())});
  });
}

bool ScriptState::wants_graph() const {
  const LibraryTurn turn;
  const Executor& executor = model().simulation.executor();
  return executor.launcher().gpu || executor.threads() >= 4 ||
         model().sequencing == Sequencing::rounds;
}

void ScriptState::set_graph(int vertices, std::string_view ends) {
  const LibraryTurn turn;
  std::vector<Link> links(ends.size() / sizeof(Link));
  if (!links.empty()) std::memcpy(links.data(), ends.data(), links.size() * sizeof(Link));
  model().graph.emplace(model().simulation.executor(), vertices, links);
}

void ScriptState::set_sequencing(const std::string& name) {
  const LibraryTurn turn;
  model().sequencing = name == "rounds"  ? Sequencing::rounds
                       : name == "bands" ? Sequencing::bands
                       : name == "loop"  ? Sequencing::loop
                                         : Sequencing::automatic;
}

int ScriptState::load_pass(const std::string& plugin) {
  const LibraryTurn turn;
  const auto make =
      reinterpret_cast<py::Pass* (*)(Simulation&)>(entry_of_plugin(plugin, "throng_pass"));
  model().passes.emplace_back(make(model().simulation));
  return static_cast<int>(model().passes.size()) - 1;
}

std::uint64_t ScriptState::run(const PassRequest& request, std::string& values) {
  const LibraryTurn turn;
  ScriptedModel& own = model();
  Simulation& simulation = own.simulation;
  for (std::size_t i = 0; i + 1 < request.copies.size(); i += 2)
    copy_array(request.copies[i], request.copies[i + 1]);
  std::vector<ColumnStore*> stores(request.kinds.size());
  for (std::size_t i = 0; i < stores.size(); ++i) {
    own.kinds.at(request.kinds[i]).rows.reset();
    stores[i] = &own.kinds[request.kinds[i]].store;
  }
  std::vector<UntypedArray*> arrays(request.arrays.size());
  for (std::size_t i = 0; i < arrays.size(); ++i)
    arrays[i] = &own.parts.at(request.arrays[i]).array;
  std::vector<std::pair<ColumnBlock, Lookup>> copies;
  copies.reserve(request.copied_kinds.size());
  for (const int number : request.copied_kinds) {
    ScriptedModel::Kind& kind = own.kinds.at(number);
    if (!kind.copy) kind.copy = std::make_unique<RowIndex>(kind.store);
    const Lookup ids = kind.copy->copy_by_id(kind.store);
    copies.emplace_back(kind.copy->in_id_order.front(), ids);
  }

  simulation.pass_counter() = request.stream;
  TurnSetting setting{
      IdShuffle(simulation.next_stream()), {}, {}, own.raised.view(), own.ids.next_id()};
  simulation.pass_counter() = request.stream;
  if (request.members >= 0) {
    const UntypedArray& members = own.parts.at(request.members).array;
    setting.members = view_of(static_cast<const Id*>(members.data()), members.size());
  }
  if (request.has_lists && simulation.executor().launcher().gpu) {
    if (own.pool.bytes() == 0) own.pool.reallocate(pool_bytes, 0);
    own.pool_used.fill(0);
    setting.pool = {view_of(static_cast<char*>(own.pool.data()), pool_bytes),
                    own.pool_used.view().data()};
  }
  own.turns.use(request.is_loop ? Sequencing::loop : own.sequencing);
  py::Call call{{simulation, own.turns, stores, arrays, copies, values.data(), own.spare, own.sides,
                 own.is_torus, request.reach, request.is_unlimited, request.births,
                 request.is_on_links && own.graph ? &*own.graph : nullptr, setting},
                own.grid};
  try {
    // The host goes on at once with what the pass has left, so no check may be put off.
    run_with_deferred_checks(simulation.executor(),
                             [&] { own.passes.at(request.pass)->run(call); });
  } catch (const Error&) {
    call.raised = own.raised.get(0);
    own.raised.fill(UINT64_MAX);
    if (call.raised == UINT64_MAX) throw;
  }
  if (call.raised == UINT64_MAX) return 0;
  const auto key = static_cast<std::uint32_t>(call.raised >> 32);
  return std::uint64_t{request.is_shuffled ? setting.shuffle.inverse(~key) : key} << 32 |
         (call.raised & UINT32_MAX);
}

}  // namespace throng::detail
