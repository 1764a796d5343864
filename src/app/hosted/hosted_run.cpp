#include "hosted_run.hpp"

#include <throng/io/map_file.hpp>
#include <throng/io/population.hpp>

#include "agent_edits.hpp"
#include "app/outputs/files.hpp"
#include "app/outputs/overwriting.hpp"
#include "app/run_record.hpp"
#include "app/view/viewer.hpp"
#include "core/threads.hpp"
#include "io/tables/origin.hpp"
#include "io/tables/populations.hpp"
#include "library_turn.hpp"
#include "plugin.hpp"
#include "scripts/scripted_model.hpp"

#include <fmt/format.h>

namespace throng::detail {

namespace {

const Flag& flag_for_keyword(const Flags& flags, const std::string& keyword) {
  for (const Flag& flag : flags.all()) {
    std::string own = flag.name;
    std::replace(own.begin(), own.end(), '-', '_');
    if (own == keyword) return flag;
  }
  throw InputError(fmt::format("there is no parameter '{}'", keyword));
}

std::vector<HostedRun::FlagText> flag_texts_of(const Program& program) {
  std::vector<HostedRun::FlagText> texts;
  for (const Flag& flag : program.flags.all())
    texts.push_back({flag.name, flag.help, flag.accepts, flag.get(), flag.range && program.adjust});
  return texts;
}

Settings hosted_settings(const Program& program, const HostedRun::Start& start) {
  const HostedRun::Texts& options = start.options;
  Settings settings{.steps = program.about.steps, .backend = Executor::backends().front()};
  settings.expects_checkpoints = true;
  Flags common;
  common.number("seed", settings.seed, 0, UINT64_MAX, "");
  common.number("threads", settings.threads, 1, 1024, "");
  common.text("backend", settings.backend, "");
  common.text("load", settings.load, "");
  common.text("load-type", settings.load_type, "");
  common.list("columns", settings.columns, "");
  common.text("origin", settings.origin, "");
  common.text("resume", settings.resume, "");
  const auto set_all = [&](const Flags& declared, const HostedRun::Texts& texts) {
    for (const auto& [keyword, text] : texts) {
      const Flag& flag = flag_for_keyword(declared, keyword);
      flag.set(text);
      settings.given.insert(flag.name);
    }
  };
  set_all(common, options);
  set_all(program.flags, start.flags);
  settings.columns.insert(settings.columns.end(), start.columns.begin(), start.columns.end());
  if (options.contains("load") && (settings.load.empty() || !settings.resume.empty()))
    throw InputError("--load needs a table, a raster or a file, and does not go with a checkpoint");
  if (settings.load.empty() && (!settings.columns.empty() || options.contains("load_type")))
    throw InputError("--columns and --load-type need --load");
  return settings;
}

template <class Part, class Name>
Part part_named(const std::vector<Part>& parts, Name Part::*name, const std::string& wanted,
                const char* kind) {
  const auto found = std::find_if(parts.begin(), parts.end(),
                                  [&](const Part& part) { return part.*name == wanted; });
  if (found == parts.end()) throw InputError(fmt::format("'{}' is no {}", wanted, kind));
  return *found;
}

}  // namespace

/// All of a HostedRun that needs Kokkos.
struct HostedRun::Parts {
  Parts(Program own, const Start& start)
      : program(std::move(own)),
        settings(hosted_settings(program, start)),
        inputs(start.inputs),
        session(program, settings,
                Executor(settings.backend, min(settings.threads, host_threads())), *inputs),
        last_step(session.model().runs_until_finished()
                      ? INT64_MAX
                      : max(session.settings().steps, program.about.steps)) {}

  /// Not if a restart from the live view has failed.
  Model& model() const {
    if (!session.has_model()) throw Error(failure);
    return session.model();
  }

  State state() const { return state_of(model()); }

  ColumnStore& population(const std::string& name) const {
    return *part_named(state().populations(), &std::pair<std::string, ColumnStore*>::first, name,
                       "population")
                .second;
  }

  /// A step that throws leaves some of its passes done.
  template <class Work>
  auto stepping(const Work& work) {
    if (!failure.empty()) throw Error(failure);
    try {
      return work();
    } catch (const std::exception& error) {
      failure = fmt::format("this run cannot go on, since a step has failed: {}", error.what());
      throw;
    }
  }

  Program program;
  const Settings settings;
  std::shared_ptr<InputRecord> inputs;
  Session session;
  std::int64_t last_step;
  std::string failure;
  std::unique_ptr<LiveView> view;
};

HostedRun::Description HostedRun::describe(const std::string& plugin) {
  const LibraryTurn turn;
  const Program program = program_in_plugin(plugin);
  return {program.about.name, program.about.description, program.about.steps,
          flag_texts_of(program)};
}

std::vector<std::string> HostedRun::backends() {
  const LibraryTurn turn;
  return Executor::backends();
}

int HostedRun::cores() { return usable_cores(); }

std::string HostedRun::model_of_checkpoint(const std::string& path) {
  const LibraryTurn turn;
  return read_checkpoint_header(path, "").model;
}

HostedRun::HostedRun(const std::string& plugin, const Start& start) {
  const LibraryTurn turn;
  parts_ = std::make_unique<Parts>(program_in_plugin(plugin), start);
}

HostedRun::HostedRun(Script script, const Start& start) {
  const LibraryTurn turn;
  parts_ = std::make_unique<Parts>(program_of(std::move(script), *start.inputs), start);
}

HostedRun::~HostedRun() { LibraryTurn::discard(std::move(parts_)); }

std::int64_t HostedRun::advance(std::int64_t steps) {
  const LibraryTurn turn;
  return parts_->stepping([&] {
    const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(50);
    do {
      if (parts_->model().finished()) return std::int64_t{0};
      parts_->session.step();
    } while (--steps > 0 && std::chrono::steady_clock::now() < end);
    return steps;
  });
}

void HostedRun::finish() {
  const LibraryTurn turn;
  const RecordingInputs recording(*parts_->inputs);
  parts_->model().finish();
}

void HostedRun::set(const Texts& values) {
  const LibraryTurn turn;
  Texts by_flag;
  for (const auto& [keyword, text] : values)
    by_flag[flag_for_keyword(parts_->program.flags, keyword).name] = text;
  parts_->model();
  parts_->session.change(by_flag);
}

std::int64_t HostedRun::steps() const {
  const LibraryTurn turn;
  return parts_->session.steps_done();
}

std::int64_t HostedRun::last_step() const { return parts_->last_step; }

bool HostedRun::finished() const {
  const LibraryTurn turn;
  return parts_->model().finished();
}

std::int64_t HostedRun::agents() const {
  const LibraryTurn turn;
  return parts_->model().agents();
}

std::uint64_t HostedRun::state_hash() const {
  const LibraryTurn turn;
  return parts_->model().state_hash();
}

std::uint64_t HostedRun::seed() const { return parts_->session.settings().seed; }
std::string HostedRun::backend() const { return parts_->session.executor().backend(); }
int HostedRun::threads() const { return parts_->session.executor().threads(); }

std::vector<HostedRun::FlagText> HostedRun::flags() const {
  const LibraryTurn turn;
  return flag_texts_of(parts_->program);
}

std::shared_ptr<const std::string> HostedRun::given(const std::string& name) const {
  const auto found = parts_->inputs->given.find(name);
  return found == parts_->inputs->given.end() ? nullptr : found->second;
}

std::vector<std::pair<std::string, std::variant<std::int64_t, double>>> HostedRun::figures() const {
  const LibraryTurn turn;
  std::vector<std::pair<std::string, std::variant<std::int64_t, double>>> pairs;
  for (const Figure& figure : parts_->model().figures())
    pairs.emplace_back(figure.name, figure.value);
  return pairs;
}

std::vector<std::string> HostedRun::names(const std::string& kind) const {
  const LibraryTurn turn;
  const State state = parts_->state();
  std::vector<std::string> all;
  if (kind == "population") {
    for (const auto& population : state.populations()) all.push_back(population.first);
  } else if (kind == "graph") {
    for (const auto& graph : state.graphs()) all.push_back(graph.first);
  } else {
    for (const StateArray& array : state.arrays()) all.push_back(array.name);
  }
  return all;
}

Table HostedRun::table(const std::string& population) const {
  const LibraryTurn turn;
  parts_->model();
  if (population.empty()) return parts_->session.table();
  const Table own = to_table(parts_->population(population));
  return parts_->session.origin() ? with_origin_added(own, *parts_->session.origin()) : own;
}

std::map<std::string, ValueNames> HostedRun::value_names(const std::string& population) const {
  const LibraryTurn turn;
  std::map<std::string, ValueNames> all;
  for (const WantedColumn& column : population.empty()
                                        ? wanted_columns(parts_->state().stores())
                                        : wanted_columns(parts_->population(population))) {
    if (!column.names.empty()) all[column.name] = column.names;
  }
  return all;
}

std::vector<Id> HostedRun::edit(Edit how, const std::string& population, std::string_view table) {
  const LibraryTurn turn;
  if (!parts_->failure.empty()) throw Error(parts_->failure);
  ColumnStore& agents = parts_->population(population);
  const GivenTable given = parse_given(how == Edit::remove ? "<ids>" : "<table>", table)[0];
  if (how == Edit::add) return add_agents(parts_->session, agents, given);
  (how == Edit::remove ? remove_agents : set_columns)(parts_->session, agents, given);
  return {};
}

Table HostedRun::links(const std::string& graph) const {
  const LibraryTurn turn;
  const State state = parts_->state();
  return part_named(state.graphs(), &std::pair<std::string, std::function<Table()>>::first, graph,
                    "graph")
      .second();
}

HostedRun::Bytes HostedRun::array(const std::string& name) const {
  const LibraryTurn turn;
  const State state = parts_->state();
  const StateArray stored = part_named(state.arrays(), &StateArray::name, name, "field");
  Bytes copy{std::vector<std::uint8_t>(stored.rows * stored.width * stored.bytes),
             fmt::format("{}{}", "biuf"[static_cast<int>(stored.kind)], stored.bytes),
             {stored.rows}};
  for (const std::int64_t size : {stored.rows_in_plane, stored.cells_in_row}) {
    if (size > 0) copy.shape.push_back(size);
  }
  stored.read(copy.data.data());
  return copy;
}

void HostedRun::set_field(const std::string& name, std::span<const double> cells,
                          std::size_t width) {
  const LibraryTurn turn;
  const State state = parts_->state();
  const ListedField field =
      part_named(state.fields(), &ListedField::name, name, "field of numbers");
  const MapFile header{.width = static_cast<Index>(width),
                       .height = static_cast<Index>(cells.size() / max<std::size_t>(width, 1)),
                       .file = '<' + name + '>'};
  const AnyLattice& lattice = field.grid.lattice;
  assign_map(const_cast<UntypedArray&>(*field.cells),
             Lattice::bounded(lattice.width(), lattice.cells() / lattice.width()), header,
             MapValues(cells), {}, {});
}

Image HostedRun::picture(int size) const {
  const LibraryTurn turn;
  const Window window = parts_->model().window();
  if (window.empty() && parts_->model().picture().pixels.empty())
    throw InputError("this model draws no picture; give it window() and draw()");
  return render(parts_->session, window, size);
}

void HostedRun::save(const std::string& path) const {
  const LibraryTurn turn;
  require_extension("cannot save", path, state_formats());
  parts_->model();
  check_not_taken("saving", path, files_in_use(parts_->session));
  check_can_save(parts_->session, path, true);
  save_state(parts_->session, path);
}

void HostedRun::keep(std::string state) {
  const LibraryTurn turn;
  parts_->inputs->given[kept_by_script] = std::make_shared<std::string>(std::move(state));
}

void HostedRun::checkpoint(const std::string& path) {
  const LibraryTurn turn;
  if (!parts_->failure.empty()) throw Error(parts_->failure);
  require_extension("checkpoint", path, {".h5", ".hdf5"});
  check_not_taken("the checkpoint", path, files_in_use(parts_->session));
  parts_->session.check_has_state();
  // As in the checkpoint of a program that was to stop here.
  save_checkpoint(parts_->session, path, parts_->session.steps_done(), 0);
}

std::string HostedRun::open_view(int port, bool paused) {
  const LibraryTurn turn;
  if (!parts_->failure.empty()) throw Error(parts_->failure);
  if (parts_->view)
    throw InputError(fmt::format("this model is on view already, at {}", parts_->view->url()));
  Settings settings = parts_->session.settings();
  settings.port = port;
  settings.paused = paused;
  parts_->view = open_live_view(parts_->session, settings);
  return parts_->view->url();
}

bool HostedRun::serve_view() {
  const LibraryTurn turn;
  return parts_->view && parts_->stepping([&] { return parts_->view->serve(); });
}

void HostedRun::close_view() {
  const LibraryTurn turn;
  parts_->view.reset();
}

}  // namespace throng::detail
