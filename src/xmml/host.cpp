#include "app/outputs/files.hpp"
#include "io/text/numbers.hpp"
#include "state_files.hpp"

#include <throng/core/detail/warning.hpp>
#include <throng/io/text.hpp>

#include <fmt/format.h>

#include <filesystem>

namespace throng::xmml {
namespace {

Host* current_host = nullptr;

}  // namespace

void Parameters::declare_for(Flags& flags, const std::vector<Constant>& all) {
  for (const Constant& constant : all)
    flags.text("env-" + constant.variable.name, constants.emplace_back(),
               "Overrides the constant, also after the init functions");
  flags.choice("spatial", within_radius, {{"bins", false}, {"radius", true}},
               "Deliver all of the 27 bins, or, faster, only what is within the radius");
  flags
      .number("xml-every", xml_every, 0, INT64_MAX,
              "Write STEP.xml beside the loaded file this often, and at the end")
      .incidental();
}

bool GlobalCondition::lets_run(Index agents, Index agents_for_which_it_holds) {
  if (agents == 0) return false;
  const bool met = (agents_for_which_it_holds == agents) == must_hold;
  skips = met || skips >= most_skips ? 0 : skips + 1;
  return skips == 0;
}

std::vector<std::string> as_flags(int argc, const char* const* argv) {
  std::vector<std::string> words(argv, argv + argc);
  const auto flags = std::find_if(words.begin() + 1, words.end(),
                                  [](const std::string& word) { return word.starts_with('-'); });
  const auto given = flags - words.begin() - 1;
  if (given < 2 || given > 4) return words;
  // There, 0 iterations means without end.
  std::vector<std::string> turned = {words[0],
                                     "--load",
                                     words[1],
                                     "--steps",
                                     words[2] == "0" ? std::to_string(INT64_MAX) : words[2],
                                     "--xml-every",
                                     given == 4 ? words[4] : "1"};
  turned.insert(turned.end(), flags, words.end());
  return turned;
}

Host::Host(Simulation& simulation, Parameters given, std::vector<Constant> constants)
    : simulation_(simulation),
      given_(std::move(given)),
      constants_(std::move(constants)),
      constants_for_kernels_(simulation.executor(), "throng::xmml::constants") {
  simulation.executor().ranks().require_one("an XMML model");
  if (current_host != nullptr) throw Error("only one XMML model can exist at a time");
  current_host = this;
}

Host::~Host() { current_host = nullptr; }

Host& Host::current() {
  if (current_host == nullptr)
    throw Error("FLAME GPU's functions can be called only while a model runs");
  return *current_host;
}

void Host::start(std::vector<Agents*> kinds, const Input& input,
                 const std::vector<void (*)()>& init_functions) {
  kinds_ = std::move(kinds);
  for (const auto& [variable, master, copy] : constants_) {
    for (Index i = 0; i < variable.numbers(); ++i) {
      for (void* place : {master, copy})
        variable.set(place, i, variable.standard[i % variable.dimensions]);
    }
  }
  // The init functions may set up variables of their own, so a resumed run needs them too.
  const std::string& path = input.path();
  const bool reloads = input.resuming() && std::filesystem::exists(path);
  load(reloads ? Input(path) : input);
  for (Agents* agents : kinds_) agents->finish_loading();
  apply_flags();
  for (const auto function : init_functions) function();
  apply_flags();
  for (Agents* agents : kinds_) agents->upload();
}

void Host::load(const Input& input) {
  const bool is_folder = std::filesystem::is_directory(input.path());
  const std::string folder =
      is_folder ? input.path() : std::filesystem::path(input.path()).parent_path().string();
  output_folder_ = (folder.empty() ? "." : folder) + '/';
  if (given_.xml_every > 0) check_writable(output_folder_ + "1.xml");
  if (!input || is_folder) return;
  const bool is_xml =
      detail::extension_of(input.path()) == ".xml" || input.path().ends_with(".xml.gz");
  is_xml ? read_states(input.path(), kinds_, constants_) : read_table(input, kinds_);
  for (Agents* agents : kinds_) {
    for (std::size_t v = 0; v < agents->kind().variables.size(); ++v) {
      const Variable& variable = agents->kind().variables[v];
      const std::size_t axis = std::string_view("xyz").find(variable.name);
      if (variable.name.size() != 1 || axis == std::string_view::npos || variable.numbers() != 1)
        continue;
      for (const int end : {0, 1}) {
        const auto found = static_cast<float>(agents->reduce(
            end == 0 ? Reduction::min : Reduction::max, agents->kind().initial_state, v, 0));
        float& bound = bounds_[end][static_cast<int>(axis)];
        bound = end == 0 ? min(bound, found) : max(bound, found);
      }
    }
  }
}

void Host::apply_flags() {
  for (std::size_t i = 0; i < given_.constants.size(); ++i) {
    if (const std::string fault = set_constant(constants_[i], given_.constants[i]); !fault.empty())
      throw InputError(fmt::format("--env-{} {}", constants_[i].variable.name, fault));
  }
}

int Host::rand() {
  const RandomStream stream = simulation_.timeless_stream().split(progress_.rand_seed);
  const std::uint64_t draw = progress_.rand_draws++;
  return stream.draw(static_cast<Id>(draw >> 32), static_cast<std::uint32_t>(draw)).below(RAND_MAX);
}

void Host::srand(unsigned seed) { progress_ = {seed, 0, progress_.exits}; }

std::vector<char> Host::constant_bytes() const {
  std::vector<char> bytes;
  for (const auto& [variable, master, copy] : constants_)
    bytes.insert(bytes.end(), static_cast<char*>(master),
                 static_cast<char*>(master) + std::int64_t{variable.numbers()} * variable.bytes);
  return bytes;
}

View<const char> Host::changed_constants() {
  std::vector<char> bytes = constant_bytes();
  if (bytes == published_ && published_on_ == simulation_.executor().backend()) return {};
  published_ = std::move(bytes);
  published_on_ = simulation_.executor().backend();
  constants_for_kernels_.assign(published_);
  return constants_for_kernels_.view();
}

void Host::save_iteration() {
  if (std::exchange(last_saved_, iteration()) == iteration()) return;
  write_states(fmt::format("{}{}.xml", output_folder_, iteration()), kinds_, constants_,
               iteration());
}

void Host::step() {
  try {
    run_functions();
    for (Agents* agents : kinds_) agents->upload();
  } catch (...) {
    in_agent_function = false;
    for (Agents* agents : kinds_) agents->abandon_step();
    throw;
  }
  if (given_.xml_every > 0 && iteration() % given_.xml_every == 0) save_iteration();
}

void Host::finish() {
  if (given_.xml_every > 0) save_iteration();
}

std::int64_t Host::agents() const {
  std::int64_t total = 0;
  for (const Agents* agents : kinds_) total += agents->size();
  return total;
}

std::uint64_t Host::state_hash() const {
  std::uint64_t hash = 0;
  for (Agents* agents : kinds_) hash = detail::hash_with(hash, agents->state_hash());
  for (const char byte : constant_bytes())
    hash = detail::hash_with(hash, static_cast<unsigned char>(byte));
  return hash;
}

std::vector<Figure> Host::figures() const {
  std::vector<Figure> counts;
  for (Agents* agents : kinds_) {
    for (Index state = 0; state < std::ssize(agents->kind().states); ++state)
      counts.push_back({agents->kind().name + '_' + agents->kind().states[state],
                        std::int64_t{agents->count(state)}});
  }
  return counts;
}

void Host::list_state(State& state) {
  for (Agents* agents : kinds_) agents->list_state(state, "xagent_" + agents->kind().name);
  state.add("progress", progress_);
}

void Host::warn_of_globals(const char* names) {
  detail::warn(
      fmt::format("a checkpoint cannot hold the global or static variables that this model's steps "
                  "change ({}), so a "
                  "resumed run may differ; make them constants of the environment",
                  names));
}

Table Host::table() const { return table_of(kinds_); }

void Host::save_flame_xml(const std::string& path, const std::string& /*type*/,
                          std::int64_t step) const {
  write_states(path, kinds_, constants_, step);
}

Window Host::window() const {
  Window all;
  for (Agents* agents : kinds_) {
    const Window own = agents->window();
    if (own.empty()) continue;
    all = all.empty() ? own
                      : Window{make_vec<2>([&](int a) { return min(all.low[a], own.low[a]); }),
                               make_vec<2>([&](int a) { return max(all.high[a], own.high[a]); })};
  }
  return all.empty() ? Window{{-1, -1}, {1, 1}} : all;
}

void Host::draw(Canvas& canvas) const {
  if (!(dot_ > 0))
    dot_ = static_cast<float>(0.25 * length(window().high - window().low) /
                              std::sqrt(max<std::int64_t>(agents(), 400)));
  for (std::size_t i = 0; i < kinds_.size(); ++i)
    kinds_[i]->draw(canvas, kinds_[i]->kind().discrete ? 1 : 2 + static_cast<Index>(i), dot_);
}

}  // namespace throng::xmml
