// The part of the extension for models that are written in Python.
#include "app/hosted/hosted_run.hpp"
#include "app/hosted/library_turn.hpp"
#include "binding.hpp"
#include "python/on_host.hpp"

#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

namespace throng::binding {

namespace {

using detail::HostedRun;
using detail::PassRequest;
using detail::Script;
using detail::ScriptState;
using Bytes = nb::ndarray<const std::uint8_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Slider = std::tuple<std::string, double, double, double>;

std::string_view view_of(const Bytes& bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// A thread that has the library may need the GIL for a step, so nobody waits with it.
void wait_without_gil(const std::function<void()>& wait) {
  Py_IsInitialized() != 0 && PyGILState_Check() != 0 ? without_gil(wait) : wait();
}

/// `hooks` has a method for each of a Script's functions.
std::unique_ptr<HostedRun> start_script(const std::string& name, const std::string& description,
                                        const std::vector<Slider>& sliders, const nb::object& hooks,
                                        const HostedRun::Texts& options) {
  const std::shared_ptr<nb::object> held(new nb::object(hooks), [](nb::object* object) {
    const nb::gil_scoped_acquire gil;
    delete object;
  });
  const auto call = [held]<class Result>(Result* /*type*/, const char* method,
                                         const auto&... arguments) {
    const nb::gil_scoped_acquire gil;
    const nb::object result = held->attr(method)(arguments...);
    if constexpr (!std::is_void_v<Result>) return nb::cast<Result>(result);
  };
  constexpr void* nothing = nullptr;
  using Figures = std::vector<std::pair<std::string, double>>;
  Script script;
  script.name = name;
  script.description = description;
  for (const auto& [parameter, value, low, high] : sliders)
    script.sliders.push_back({parameter, value, low, high});
  script.set_up = [held](const std::shared_ptr<ScriptState>& state, const std::string* kept) {
    const nb::gil_scoped_acquire gil;
    held->attr("set_up")(
        state, kept != nullptr ? nb::object(nb::bytes(kept->data(), kept->size())) : nb::none());
  };
  script.step = [call, nothing] { call(nothing, "step"); };
  script.agents_edited = [call, nothing] { call(nothing, "agents_edited"); };
  script.finished = [call] { return call(static_cast<bool*>(nullptr), "finished"); };
  script.figures = [call] { return call(static_cast<Figures*>(nullptr), "figures"); };
  script.adjust = [call, nothing](const std::string& parameter, double value) {
    call(nothing, "adjust", parameter, value);
  };
  return without_gil([&] {
    return std::make_unique<HostedRun>(
        std::move(script),
        HostedRun::Start{{}, options, {}, std::make_shared<detail::InputRecord>()});
  });
}

void bind_state(nb::module_& module) {
  using Described =
      std::tuple<std::string, std::string, std::string, std::uint64_t, std::map<int, std::string>>;
  nb::class_<PassRequest>(module, "PassRequest")
      .def(nb::init<>())
      .def_rw("number", &PassRequest::pass)
      .def_rw("stream", &PassRequest::stream)
      .def_rw("kinds", &PassRequest::kinds)
      .def_rw("arrays", &PassRequest::arrays)
      .def_rw("copied_kinds", &PassRequest::copied_kinds)
      .def_rw("copies", &PassRequest::copies)
      .def_rw("members", &PassRequest::members)
      .def_rw("reach", &PassRequest::reach)
      .def_rw("is_unlimited", &PassRequest::is_unlimited)
      .def_rw("is_loop", &PassRequest::is_loop)
      .def_rw("is_on_links", &PassRequest::is_on_links)
      .def_rw("is_shuffled", &PassRequest::is_shuffled)
      .def_rw("has_lists", &PassRequest::has_lists)
      .def_rw("births", &PassRequest::births);
  nb::class_<ScriptState>(module, "State")
      .def("steps", &ScriptState::steps)
      .def("seed", &ScriptState::seed)
      .def("set_grid", &ScriptState::set_grid)
      .def("set_space", &ScriptState::set_space)
      .def("add_kind",
           [](ScriptState& state, const std::string& name, const std::vector<Described>& described,
              int painted) {
             std::vector<detail::ScriptColumn> columns;
             columns.reserve(described.size());
             for (const auto& [field, column, type, bits, labels] : described)
               columns.push_back({field, column, type, bits, labels});
             return state.add_kind(name, columns, painted);
           })
      .def("size", &ScriptState::size)
      .def("next_id", &ScriptState::next_id)
      .def("take_ids", &ScriptState::take_ids)
      .def("read", [](const ScriptState& state, int kind,
                      int column) { return array_of<std::uint8_t>(state.read(kind, column)); })
      .def("write", [](ScriptState& state, int kind, int column,
                       const Bytes& bytes) { state.write(kind, column, view_of(bytes)); })
      .def("put",
           [](ScriptState& state, int kind, const std::vector<Bytes>& columns, bool replaces) {
             std::vector<std::string_view> views(columns.size());
             std::transform(columns.begin(), columns.end(), views.begin(), view_of);
             state.put(kind, views, replaces);
           })
      .def("add_array",
           [](ScriptState& state, const std::string& name, const std::string& type, int role) {
             return state.add_array(name, type, static_cast<ScriptState::Role>(role));
           })
      .def("read_array", [](const ScriptState& state,
                            int array) { return array_of<std::uint8_t>(state.read_array(array)); })
      .def("write_array", [](ScriptState& state, int array,
                             const Bytes& bytes) { state.write_array(array, view_of(bytes)); })
      .def("copy_array", &ScriptState::copy_array)
      .def("wants_graph", &ScriptState::wants_graph)
      .def("set_graph", [](ScriptState& state, int vertices,
                           const Bytes& ends) { state.set_graph(vertices, view_of(ends)); })
      .def("set_sequencing", &ScriptState::set_sequencing)
      .def("load_pass", &ScriptState::load_pass)
      .def("run", [](ScriptState& state, const PassRequest& request, const nb::bytes& given) {
        std::string values(given.c_str(), given.size());
        const std::uint64_t raised = without_gil([&] { return state.run(request, values); });
        return nb::make_tuple(raised, nb::bytes(values.data(), values.size()));
      });
}

/// Not written in Python, so that a debugger does not step into it.
nb::object within_64_bits(nb::object value) {
  int overflow = 0;
  if (PyLong_Check(value.ptr())) PyLong_AsLongLongAndOverflow(value.ptr(), &overflow);
  if (overflow != 0) throw std::overflow_error("an int in a rule has at most 64 bits");
  return value;
}

}  // namespace

void bind_scripts(nb::module_& module) {
  detail::LibraryTurn::around_waiting = wait_without_gil;
  bind_state(module);
  module.def("start_script", start_script);
  module.def("call_function", detail::call_function);
  module.def("total_of", [](const std::vector<double>& terms, bool are_floats) {
    return detail::total_of(terms, are_floats);
  });
  module.def("within_64_bits", within_64_bits, nb::arg().none());
  nb::class_<detail::HostDraws>(module, "Draws")
      .def(nb::init<std::uint64_t, std::int64_t, std::uint64_t, std::uint32_t>())
      .def("bits", &detail::HostDraws::bits)
      .def("variate", &detail::HostDraws::variate);
}

}  // namespace throng::binding
