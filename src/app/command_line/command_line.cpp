#include "command_line.hpp"

#include <throng/core/error.hpp>

#include "config_file.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <CLI/CLI.hpp>

#include <deque>

namespace throng::detail {
namespace {

/// Gives CLI11 the entries of a --config file.
class ConfigReader : public CLI::ConfigTOML {
 public:
  explicit ConfigReader(const CLI::App& app) : app_(app) {}

  std::vector<CLI::ConfigItem> from_config(std::istream& file) const override {
    std::string bytes(most_config_bytes + 1, '\0');
    bytes.resize(file.read(bytes.data(), std::ssize(bytes)).gcount());
    std::vector<CLI::ConfigItem> entries;
    for (ConfigEntry& entry : parse_config(std::move(bytes))) {
      const CLI::Option* option = app_.get_option_no_throw("--" + entry.name);
      if (option == nullptr || !option->get_configurable())
        throw InputError(fmt::format("{}: the key '{}' is no flag; see --help", entry.where,
                                     excerpt(entry.name)));
      const bool joins = option->get_multi_option_policy() == CLI::MultiOptionPolicy::Join;
      if (entry.is_array && !joins && option->get_items_expected_max() <= 1)
        throw InputError(fmt::format(
            "{}: '{}' takes one value, and not a list; write thousands as 80000 or 80_000",
            entry.where, entry.name));
      if (entry.values.empty() && joins) entry.values.emplace_back();
      if (!entry.values.empty()) entries.push_back({{}, entry.name, entry.values});
    }
    return entries;
  }

 private:
  const CLI::App& app_;
};

/// Seconds; or with s, m, h or d; or as Slurm has it: M:S, H:M:S, or D-H with :M and :S if wanted.
double seconds_in(const std::string& text) {
  std::string_view rest = trimmed(text);
  const auto number = [](std::string_view digits) {
    const double value = parse_number<double>(digits).value_or(NAN);
    return value >= 0 ? value : NAN;
  };
  constexpr double units[] = {1, 60, 3600, 86400};
  double seconds = 0;
  if (const std::size_t unit = rest.empty() ? 0 : std::string_view("smhd").find(rest.back());
      unit < 4) {
    seconds = units[unit] * number(rest.substr(0, rest.size() - 1));
  } else {
    auto place =
        rest.find('-') < rest.find_first_of("eE") ? 3 : std::count(rest.begin(), rest.end(), ':');
    for (bool more = true; more; --place) {
      const std::size_t end = rest.find(place == 3 ? '-' : ':');
      seconds += place >= 0 && place <= 3 ? units[place] * number(rest.substr(0, end)) : NAN;
      more = end != std::string_view::npos;
      rest.remove_prefix(more ? end + 1 : 0);
    }
  }
  if (seconds > 0 && seconds < 1e12) return seconds;
  throw InputError(fmt::format(
      "--time-limit is '{}'; it must be seconds, or a time such as 90m, 1:30:00 or 2-12:00:00",
      excerpt(text)));
}

void add_flag(CLI::App& app, const Flag& flag, const std::string& group) {
  if (flag.kind == Flag::Kind::toggle) {
    const auto set = [&flag](std::int64_t count) { flag.set(count > 0 ? "true" : "false"); };
    app.add_flag_function("--" + flag.name, set, flag.help)->group(group);
    return;
  }
  CLI::Option* option = app.add_option_function<std::string>("--" + flag.name, flag.set, flag.help);
  option->type_name(flag.accepts)->default_str(flag.get())->group(group);
  flag.kind == Flag::Kind::list ? option->join(',') : option->take_last();
}

/// A model may have a flag of the same name as a common one, and then keeps it.
class CommonFlags {
 public:
  CommonFlags(CLI::App& app, const Flags& taken, Settings& settings) : app_(app), taken_(taken) {
    add_run(settings);
    add_files(settings);
    add_checkpoints(settings);
    add_ensembles(settings);
    add_view(settings);
  }

  /// After parsing.
  void complete(Settings& settings) const {
    const auto given = [&](const std::string& name) {
      return taken_.find(name) == nullptr && settings.has(name);
    };
    if (given("device")) settings.device = device_;
    if (given("time-limit")) settings.time_limit = seconds_in(time_limit_);
    for (const auto& [name, on] : std::vector{std::pair{"view", settings.view},
                                              {"paused", settings.paused},
                                              {"no-undo", settings.no_undo},
                                              {"json", settings.json},
                                              {"profile", settings.profile}}) {
      if (given(name) && !on) settings.given.erase(name);
    }
    for (const CLI::Option* option : app_.get_options()) {
      const std::string name = option->get_name().substr(2);
      const std::set<std::string> own = {"backend", "threads", "device",    "jobs",
                                         "config",  "mpi",     "time-limit"};
      if (taken_.find(name) == nullptr && own.count(name) == 0)
        settings.shared_values[name] = fmt::format("{}", fmt::join(option->results(), ","));
    }
    for (const Flags& flags : all_) {
      for (const Flag& flag : flags.all()) {
        // A resumed run takes from its checkpoint what is not given.
        const bool differs_if_given = !settings.resume.empty() && settings.has(flag.name);
        if (settings.shared_values.count(flag.name) > 0)
          settings.shared_values[flag.name] = flag.get() + (differs_if_given ? " (given)" : "");
      }
    }
  }

 private:
  void add_run(Settings& settings) {
    Flags& flags = group("Run");
    flags.number("steps", settings.steps, 0, INT64_MAX, "The step to stop at");
    flags.number("seed", settings.seed, 0, UINT64_MAX, "The same seed gives the same bits");
    flags.text("backend", settings.backend, "serial, openmp or cuda, if this build has it");
    flags.number("threads", settings.threads, 1, 1024,
                 "CPU threads; else OMP_NUM_THREADS, or all cores");
    flags.number("device", device_, 0, 1023, "The GPU to use; a sweep uses all if not given");
    flags.choice("mpi", settings.mpi, {{"auto", std::nullopt}, {"on", true}, {"off", false}},
                 "Whether the processes of a launcher share one run");
    flags.text("time-limit", time_limit_,
               "Stop in time, as after a signal: seconds, 90m or 1:30:00");
    flags.list("set", settings.changes, "STEP:NAME=VALUE changes a parameter after that step");
    flags.toggle("json", settings.json, "Print the result as one JSON object");
    flags.toggle("profile", settings.profile, "Also print where the time of a step goes");
    add(flags);
    for (const char* name : {"threads", "device"}) {
      if (taken_.find(name) == nullptr) app_.get_option(std::string("--") + name)->default_str("");
    }
  }

  void add_files(Settings& settings) {
    Flags& flags = group("Files");
    file("load", settings.load, "Start from the agents in a .csv, or FLAME's .xml or .json");
    file("save", settings.save,
         "The final state as .csv, .xml, .json, .vtp or .png, a field as .asc, .npy or .vti, or "
         "the run as .gif or .pvd");
    file("save-links", settings.save_links, "The final links of a network that changes, as .csv");
    file("track", settings.track, "Write a row for each agent and step as .csv");
    flags.number("track-every", settings.track_every, 1, INT64_MAX, "Steps between those rows");
    flags.list("track-ids", settings.track_ids, "Only for these agents: 3,7,100:199");
    file("log", settings.log, "Write the model's figures at every step as .csv");
    file("frames", settings.frames, "Numbered files of the run, in any format of a final state");
    flags.text("load-type", settings.load_type,
               "The agent type to take from a FLAME or NetLogo file");
    flags.list("columns", settings.columns, "Renames columns of the loaded file: fx=vx,fy=vy");
    flags.text("origin", settings.origin,
               "auto or X,Y: subtracted from loaded positions, and added to saved ones");
    flags.number("frame-every", settings.frame_every, 0, INT64_MAX,
                 "Steps between frames; 0 gives 100 frames");
    flags.number("frame-size", settings.frame_size, 16, 4096,
                 "Pixels along the longer side of a frame");
    add(flags);
  }

  void add_checkpoints(Settings& settings) {
    Flags& flags = group("Checkpoints");
    file("checkpoint", settings.checkpoint,
         "Write a checkpoint, .h5, at the end, or when interrupted or a step fails");
    file("resume", settings.resume, "Go on from a checkpoint, with its parameters");
    flags.number("checkpoint-every", settings.checkpoint_every, 0, INT64_MAX,
                 "And every so many steps");
    flags.toggle("no-undo", settings.no_undo, "Keep no copy of the last step, in case one fails");
    add(flags);
  }

  void add_ensembles(Settings& settings) {
    Flags& flags = group("Ensembles");
    if (CLI::Option* sweep =
            file("sweep", settings.sweeps, "Run for A,B,C, for FROM:TO, or for FROM:TO:BY"))
      sweep->type_name("NAME=VALUES");
    file("out", settings.out, "The table of all runs; MODEL-sweep.csv if not given");
    flags.number("replicates", settings.replicates, 1, 1000000,
                 "Seeds for each combination, from --seed on");
    flags.number("jobs", settings.jobs, 0, 1024, "Runs side by side; 0 for one on each core");
    add(flags);
  }

  void add_view(Settings& settings) {
    Flags& flags = group("Live view");
    flags.toggle("view", settings.view, "Serve a page on 127.0.0.1 that shows and steers the run");
    flags.number("port", settings.port, 0, 65535, "Its port; 0 for any that is free");
    flags.toggle("paused", settings.paused, "Wait for the page's Run button");
    add(flags);
    file("record", settings.record, "Write a --config file that replays the run");
  }

  Flags& group(const char* name) {
    group_ = name;
    return all_.emplace_back();
  }

  void add(const Flags& flags) {
    for (const Flag& flag : flags.all()) {
      if (taken_.find(flag.name) == nullptr) add_flag(app_, flag, group_);
    }
  }

  template <class Paths>
  CLI::Option* file(const std::string& name, Paths& paths, const std::string& help) {
    if (taken_.find(name) != nullptr) return nullptr;
    const auto named = [](const std::string& text) {
      return text.empty() ? "the file name is empty" : "";
    };
    return app_.add_option("--" + name, paths, help)
        ->type_name("FILE")
        ->allow_extra_args(false)
        ->check(named)
        ->group(group_);
  }

  CLI::App& app_;
  const Flags& taken_;
  std::deque<Flags> all_;
  std::string group_;
  std::int32_t device_ = 0;
  std::string time_limit_;
};

}  // namespace

std::optional<Settings> parse_command_line(int argc, const char* const* argv, const Usage& usage,
                                           Settings settings) {
  CLI::App app(usage.description, "throng-" + usage.name);
  app.get_formatter()->column_width(36);
  app.set_version_flag("--version", usage.version);
  app.set_config("--config", "", "Read flags from a TOML file; the command line wins")
      ->type_name("FILE.toml");
  app.config_formatter(std::make_shared<ConfigReader>(app));
  app.allow_config_extras(CLI::config_extras_mode::error);
  for (const Flag& flag : usage.model_flags.all()) add_flag(app, flag, "Model");
  CommonFlags common(app, usage.model_flags, settings);

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& answered) {
    if (usage.answers) app.exit(answered);
    return {};
  } catch (const CLI::ConfigError& error) {
    throw InputError(
        fmt::format("the --config file cannot be used ({}); see --help", excerpt(error.what())));
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; see --help", error.what()));
  }
  for (const CLI::Option* option : app.get_options()) {
    if (option->count() > 0) settings.given.insert(option->get_name().substr(2));
  }
  if (settings.has("config")) settings.config = app.get_config_ptr()->as<std::string>();
  common.complete(settings);
  return settings;
}

}  // namespace throng::detail
