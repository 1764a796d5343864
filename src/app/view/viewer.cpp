#include "viewer.hpp"

#include <throng/io/text.hpp>

#include "agent_at.hpp"
#include "app/outputs/files.hpp"
#include "app/outputs/outputs.hpp"
#include "app/run_record.hpp"
#include "history.hpp"
#include "io/text/numbers.hpp"
#include "task_queue.hpp"
#include "view_files.hpp"

#include <fmt/ranges.h>
#include <filesystem>
#include <thread>

namespace throng::detail {
namespace {

double argument(const Request& request, const char* name, double low, double high) {
  const double value = parse_number<double>(request[name]).value_or(NAN);
  if (value >= low && value <= high) return value;
  throw InputError(fmt::format("{} must be a number from {} to {}", name, low, high));
}

/// Those of the first field with three dimensions, or 0.
std::int64_t planes_of(const State& state) {
  for (const StateArray& array : state.arrays()) {
    if (array.rows_in_plane > 0) return array.rows;
  }
  return 0;
}

/// Steps a model under the control of the live view's page.
class Viewer : public LiveView {
  using Clock = TaskQueue::Clock;
  using Seconds = std::chrono::duration<double>;

 public:
  Viewer(Session& session, const Settings& settings)
      : session_(session),
        settings_(settings),
        paused_(settings.paused),
        outputs_(std::in_place, session, settings_),
        home_(session.model().window()),
        planes_(planes_of(session.state())),
        server_(settings.port, [this](const Request& request) { return route(request); }) {}

  ~Viewer() override {
    tasks_.close();
    // The answer to the Stop button is still on its way.
    if (stopped_) std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  Viewer(const Viewer&) = delete;
  Viewer& operator=(const Viewer&) = delete;

  std::string url() const override { return server_.url(); }

  bool serve() override {
    if (stopped_ || (settings_.steps < INT64_MAX && is_over())) return false;
    const bool idle = paused_ || is_over();
    if (!idle && Clock::now() >= next_step_) step();
    // A model that is ahead of its limit can catch up afterwards, so looking at it costs nothing.
    const bool affordable = idle || Clock::now() >= next_look_ || next_step_ > Clock::now();
    const Clock::time_point deadline = Clock::now() + std::chrono::milliseconds(50);
    charge(tasks_.serve(idle ? deadline : std::min(deadline, next_step_), affordable));
    if (broken_) std::rethrow_exception(broken_);
    return true;
  }

  void finish() override { outputs_->finish(true); }

 private:
  /// Drawing and figures get one part in this many of the time.
  static constexpr int thrift = 14;
  static constexpr double far = 1e30;

  bool is_over() const {
    return session_.steps_done() >= settings_.steps || session_.model().finished();
  }

  void charge(Clock::duration cost) {
    if (cost == Clock::duration{}) return;
    last_cost_ = cost;
    next_look_ = Clock::now() + (thrift - 1) * cost;
  }

  void step() {
    const Clock::time_point now = Clock::now();
    next_step_ = std::max(now - 3 * last_cost_ - std::chrono::milliseconds(20), next_step_) +
                 std::chrono::duration_cast<Clock::duration>(Seconds(limit_ > 0 ? 1 / limit_ : 0));
    try {
      session_.step();
      outputs_->after_step();
    } catch (const Error&) {
      broken_ = outputs_->abandon(std::current_exception());
    }
    ++steps_counted_;
    if (const Seconds span = Clock::now() - counted_since_; span.count() > 0.5) {
      rate_ = static_cast<double>(std::exchange(steps_counted_, 0)) / span.count();
      counted_since_ = Clock::now();
    }
  }

  /// On a thread of the server.
  Response route(const Request& request) {
    if (request.method == "POST") return tasks_.ask([&] { return command(request); }, false);
    if (request.method != "GET") return {405, "only GET and POST"};
    if (request.path == "/") {
      std::string page(view_html);
      for (std::size_t at = 0; (at = page.find("=TOKEN", at)) != std::string::npos;)
        page.replace(++at, 5, request["token"]);
      return {200, page, "text/html; charset=utf-8"};
    }
    if (request.path == "/view.css") return {200, view_css, "text/css; charset=utf-8"};
    if (request.path == "/view.js") return {200, view_js, "text/javascript; charset=utf-8"};
    if (request.path == "/state") return tasks_.ask([&] { return state(); }, false);
    if (request.path == "/frame") return tasks_.ask([&] { return frame(request); }, true);
    if (request.path == "/agent") return tasks_.ask([&] { return agent(request); }, false);
    if (request.path == "/replay")
      return tasks_.ask([&] { return Response{200, replay_of(session_)}; }, false);
    return {404, "there is nothing here"};
  }

  Response command(const Request& request) {
    if (request.path == "/pause" || request.path == "/run") {
      paused_ = request.path == "/pause";
      steps_counted_ = 0;
      counted_since_ = Clock::now();
    } else if (request.path == "/step") {
      paused_ = true;
      if (!is_over()) step();
    } else if (request.path == "/reset") {
      reset();
    } else if (request.path == "/limit") {
      const double limit = argument(request, "value", 0, 1e6);
      limit_ = limit > 0 ? max(limit, 1.0) : 0;
      next_step_ = Clock::now();
    } else if (request.path == "/set") {
      session_.schedule().check_slider(request["name"], request["value"]);
      session_.change({{request["name"], request["value"]}});
      record();
    } else if (request.path == "/stop") {
      stopped_ = true;
    } else {
      return {404, "there is no such command"};
    }
    return state();
  }

  void reset() {
    try {
      outputs_.reset();
      session_.restart();
      outputs_.emplace(session_, settings_);
      history_ = {};
    } catch (...) {
      broken_ = std::current_exception();
      throw;
    }
  }

  /// At once, so that a crash does not lose what led to it.
  void record() {
    for (int number = 1; settings_.record.empty(); ++number) {
      const std::string path =
          fmt::format("{}-replay-{}.toml", session_.program().about.name, number);
      if (std::filesystem::exists(path)) continue;
      check_writable(path);
      settings_.record = path;
      fmt::print(stderr, "throng-{}: replay this run with --config {}\n",
                 session_.program().about.name, path);
    }
    write_text(settings_.record, replay_of(session_));
  }

  /// Between the world and the page, whose y always grows downwards.
  Window mirrored(const Window& window) const {
    return session_.north_is_up()
               ? Window{{window.low.x, -window.high.y}, {window.high.x, -window.low.y}}
               : window;
  }

  Response agent(const Request& request) const {
    const Vec2d at{argument(request, "x", -far, far), argument(request, "y", -far, far)};
    return {200, agent_at(session_, mirrored({at, at}).low, argument(request, "reach", 0, far)),
            "application/json"};
  }

  Response frame(const Request& request) {
    Window window = home_;
    if (!home_.empty() && !request["left"].empty()) {
      window = mirrored(
          {{argument(request, "left", -far, far), argument(request, "top", -far, far)},
           {argument(request, "right", -far, far), argument(request, "bottom", -far, far)}});
      if (window.empty()) throw InputError("the window of a frame is empty");
    }
    const auto width = static_cast<Index>(argument(request, "width", 1, 4096));
    const auto height = static_cast<Index>(argument(request, "height", 1, 4096));
    const double slice = request["slice"].empty() ? 0.5 : argument(request, "slice", 0, 1);
    history_.sample(session_);
    return {200, encode_png(render(session_, window, width, height, slice)), "image/png"};
  }

  Response state() {
    if (paused_ || is_over()) history_.sample(session_);
    const Program& program = session_.program();
    std::vector<std::string> sliders;
    for (const Flag& flag : program.flags.all()) {
      if (!flag.range || !program.adjust) continue;
      sliders.push_back(fmt::format(
          R"({{"name": {}, "help": {}, "low": {}, "high": {}, "whole": {}, "value": {}}})",
          json_string(flag.name), json_string(flag.help), flag.range->first, flag.range->second,
          flag.whole, flag.get()));
    }
    const Window home = home_.empty() ? Window{} : mirrored(home_);
    return {
        200,
        fmt::format(
            R"({{"model": {}, "description": {}, "backend": {}, "step": {}, "paused": {}, "over": {}, "rate": {}, )"
            R"("limit": {}, "window": [{}, {}, {}, {}], "planes": {}, "record": {}, "sliders": [{}], {}}})",
            json_string(program.about.name), json_string(program.about.description),
            json_string(session_.executor().backend()), session_.steps_done(), paused_, is_over(),
            paused_ || is_over() ? 0 : rate_, limit_, home.low.x, home.low.y, home.high.x,
            home.high.y, planes_, json_string(settings_.record), fmt::join(sliders, ", "),
            history_.json()),
        "application/json"};
  }

  Session& session_;
  Settings settings_;
  bool paused_, stopped_ = false;
  std::optional<Outputs> outputs_;
  Window home_;
  std::int64_t planes_;
  History history_;
  std::exception_ptr broken_;
  /// Steps a second: the most that are wanted, or 0, and as measured.
  double limit_ = 60, rate_ = 0;
  std::int64_t steps_counted_ = 0;
  Clock::time_point counted_since_ = Clock::now(), next_step_ = counted_since_,
                    next_look_ = counted_since_;
  Clock::duration last_cost_{};
  TaskQueue tasks_;
  HttpServer server_;
};

}  // namespace

void check_view_available() {}

std::unique_ptr<LiveView> open_live_view(Session& session, Settings settings) {
  if (!settings.has("steps")) settings.steps = INT64_MAX;
  return std::make_unique<Viewer>(session, settings);
}

}  // namespace throng::detail
