#include "scripted_model.hpp"

namespace throng::detail {

ScriptedModel::ScriptedModel(const Script& script, Simulation& own, const std::string* kept)
    : simulation(own),
      ids(own, "ids", {{"id", "id", NumberKind::unsigned_integer, sizeof(Id), 0, 0}}),
      turns(own),
      raised(own, "throng::python::raised", 1),
      pool_used(own, "throng::python::pool_used", 1),
      pool(own, "throng::python::pool"),
      spare(own, "throng::python::pending"),
      script_(script),
      state_(std::make_shared<ScriptState>(*this)) {
  raised.fill(UINT64_MAX);
  try {
    script.set_up(state_, kept);
  } catch (...) {
    state_->close();
    throw;
  }
  forget_rows();
}

std::vector<Figure> ScriptedModel::figures() const {
  std::vector<Figure> all;
  for (const auto& [name, value] : script_.figures()) all.push_back({name, value});
  return all;
}

void ScriptedModel::list_state(State& state) {
  state.add("throng_script", version_);
  std::map<std::string, ColumnStore*> by_name;
  for (Kind& kind : kinds) by_name[kind.name] = &kind.store;
  for (const auto& [name, store] : by_name) state.add(name, *store);
  for (Part& part : parts) {
    if (part.role != ScriptState::Role::working)
      state.add_part(part.name,
                     {.array = &part.array, .cells = part.is_of_cells() ? &*placement : nullptr});
  }
}

void ScriptedModel::forget_rows() {
  for (Kind& kind : kinds) kind.rows.reset();
}

void ScriptedModel::agents_edited(std::int64_t /*added*/) {
  forget_rows();
  try {
    script_.agents_edited();
  } catch (...) {
    forget_rows();
    throw;
  }
}

std::uint64_t ScriptedModel::state_hash() const {
  const auto weight_of = [](const std::string& name) {
    std::uint64_t hash = 0;
    for (const unsigned char letter : name) hash = hash_with(hash, letter);
    return hash | 1;
  };
  std::uint64_t total = 0;
  for (const Kind& kind : kinds) total += weight_of(kind.name) * kind.store.state_hash();
  for (const Part& part : parts) {
    if (part.role != ScriptState::Role::working)
      total += weight_of(part.name) * part.array.hash(0, part.array.size(), 0);
  }
  return total;
}

Program program_of(Script script, const InputRecord& inputs) {
  struct Owned {
    Script script;
    /// The sliders' values as the script has last been told them.
    std::vector<Script::Slider> told;
    Flags flags;
  };
  const auto owned = std::make_shared<Owned>(Owned{script, std::move(script.sliders), {}});
  Script& own = owned->script;
  constexpr double largest = std::numeric_limits<double>::max();
  for (Script::Slider& slider : own.sliders)
    owned->flags.number(slider.name, slider.value, -largest, largest, slider.name)
        .adjustable(slider.low, slider.high);
  const auto make = [&own, &inputs](Simulation& simulation, const Input& input) {
    const auto kept = inputs.given.find(kept_by_script);
    if (input.resuming() && kept == inputs.given.end())
      throw InputError("this checkpoint is not of a model that was written in Python");
    return std::make_unique<ScriptedModel>(own, simulation,
                                           input.resuming() ? kept->second.get() : nullptr);
  };
  const auto adjust = [&own, &told = owned->told](Model& /*model*/) {
    for (std::size_t i = 0; i < told.size(); ++i) {
      const double now = own.sliders[i].value;
      if (std::exchange(told[i].value, now) != now) own.adjust(told[i].name, now);
    }
  };
  return {{own.name.c_str(), own.description.c_str()}, owned->flags, make, adjust, owned};
}

}  // namespace throng::detail
