// The extension throng._core. Every call gives up the GIL before it waits for the library.
#include "app/hosted/hosted_run.hpp"
#include "app/sweep/workers.hpp"
#include "binding.hpp"

#include <throng/core/detail/warning.hpp>
#include <throng/core/error.hpp>

#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <unistd.h>

#include <string_view>

namespace {

using namespace throng::binding;
using throng::Table;
using throng::detail::HostedRun;

nb::dict columns_of(Table table) {
  nb::dict columns;
  for (Table::Column& column : std::move(table).take_columns()) {
    std::visit(
        [&]<class T>(std::vector<T>& values) {
          columns[column.name.c_str()] = array_of<T>(std::move(values));
        },
        column.values);
  }
  return columns;
}

/// Between slices of time, Python gets to act on Ctrl-C.
void advance(HostedRun& run, std::int64_t steps) {
  while (steps > 0) {
    steps = without_gil([&] { return run.advance(steps); });
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  }
}

/// A message may quote bytes of a file that are no UTF-8.
nb::object text_of(std::string_view message) {
  return nb::steal(
      PyUnicode_DecodeUTF8(message.data(), static_cast<Py_ssize_t>(message.size()), "replace"));
}

/// The result of some work, and what it had to warn of.
template <class Work>
nb::tuple with_warnings(const Work& work) {
  throng::detail::HeldWarnings held;
  try {
    auto result = without_gil(work);
    nb::list warnings;
    for (const std::string& warning : held.take()) warnings.append(text_of(warning));
    return nb::make_tuple(std::move(result), warnings);
  } catch (const throng::InputError& error) {
    // They may explain it.
    std::string message = error.what();
    for (const std::string& warning : held.take()) message += "\nBefore that: " + warning;
    throw throng::InputError(message);
  }
}

/// It takes the data that the model has read out of `unread`, also if it fails.
nb::tuple start(const std::string& plugin, const HostedRun::Texts& flags,
                const HostedRun::Texts& options, const std::vector<std::string>& columns,
                const nb::dict& unread) {
  const auto inputs = std::make_shared<throng::detail::InputRecord>();
  for (const auto [name, data] : unread) {
    const auto bytes = nb::cast<nb::bytes>(data);
    inputs->given[nb::cast<std::string>(name)] =
        std::make_shared<std::string>(bytes.c_str(), bytes.size());
  }
  const auto strike_out = [&] {
    for (const auto& given : inputs->given) {
      if (inputs->read.contains(given.first)) unread.attr("pop")(given.first, nb::none());
    }
  };
  try {
    nb::tuple started = with_warnings([&] {
      return std::make_unique<HostedRun>(plugin, HostedRun::Start{flags, options, columns, inputs});
    });
    strike_out();
    return started;
  } catch (const std::exception&) {
    strike_out();
    throw;
  }
}

template <HostedRun::Edit How>
nb::tuple edit(HostedRun& run, const std::string& population, const nb::bytes& table) {
  const std::string_view data(table.c_str(), table.size());
  return with_warnings([&] { return run.edit(How, population, data); });
}

/// Forks as os.fork() does.
pid_t fork_interpreter() {
  const nb::gil_scoped_acquire held;
  PyOS_BeforeFork();
  const pid_t process = fork();
  process == 0 ? PyOS_AfterFork_Child() : PyOS_AfterFork_Parent();
  return process;
}

/// Calls work(number) in worker processes for each number below `count`, and here done(number,
/// bytes that it has returned, why there are none).
void in_workers(std::int64_t count, int jobs, const nb::callable& work, const nb::callable& done) {
  using throng::detail::Workers;
  Workers workers(
      [&](const Workers::Task& task) {
        const nb::gil_scoped_acquire held;
        const auto bytes = nb::cast<nb::bytes>(work(task.number));
        return Workers::Answer{{bytes.c_str(), bytes.size()}};
      },
      fork_interpreter);
  const throng::detail::Backlog backlog;
  for (std::int64_t started = 0, ended = 0; ended < count;) {
    const auto outcome = without_gil([&] {
      while (started < count && started - ended < backlog.wanted(jobs, ended))
        workers.start({started++, jobs});
      return workers.wait(100);
    });
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    if (!outcome) continue;
    done(outcome->task, nb::bytes(outcome->text.data(), outcome->text.size()), outcome->cause());
    ++ended;
  }
}

void raise_as(const char* name, const char* message) {
  PyErr_SetObject(nb::module_::import_("throng._errors").attr(name).ptr(), text_of(message).ptr());
}

void translate(const std::exception_ptr& failure, void* /*payload*/) {
  try {
    std::rethrow_exception(failure);
  } catch (const throng::InputError& error) {
    raise_as("InputError", error.what());
  } catch (const throng::OutOfMemory& error) {
    PyErr_SetString(PyExc_MemoryError, error.what());
  } catch (const throng::Error& error) {
    raise_as("Error", error.what());
  }
}

void bind_descriptions(nb::module_& module) {
  using Flag = HostedRun::FlagText;
  using Description = HostedRun::Description;
  nb::class_<Flag>(module, "Flag")
      .def_ro("name", &Flag::name)
      .def_ro("help", &Flag::help)
      .def_ro("accepts", &Flag::accepts)
      .def_ro("value", &Flag::value)
      .def_ro("is_adjustable", &Flag::is_adjustable);
  nb::class_<Description>(module, "Description")
      .def_ro("name", &Description::name)
      .def_ro("text", &Description::text)
      .def_ro("steps", &Description::steps)
      .def_ro("flags", &Description::flags);
  module.def("describe", &HostedRun::describe, Released());
}

void bind_copies(nb::class_<HostedRun>& runs) {
  runs.def("table",
           [](const HostedRun& run, const std::string& name) {
             return columns_of(without_gil([&] { return run.table(name); }));
           })
      .def("links",
           [](const HostedRun& run, const std::string& name) {
             return columns_of(without_gil([&] { return run.links(name); }));
           })
      .def("array",
           [](const HostedRun& run, const std::string& name) {
             HostedRun::Bytes array = without_gil([&] { return run.array(name); });
             return nb::make_tuple(array_of<std::uint8_t>(std::move(array.data)), array.type,
                                   array.shape);
           })
      .def(
          "set_field",
          [](HostedRun& run, const std::string& name,
             const nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>& cells) {
            without_gil([&] { run.set_field(name, {cells.data(), cells.size()}, cells.shape(1)); });
          })
      .def("given",
           [](const HostedRun& run, const std::string& name) {
             const auto data = run.given(name);
             return data ? nb::bytes(data->data(), data->size()) : nb::bytes("");
           })
      .def("picture", [](const HostedRun& run, int size) {
        throng::Image image = without_gil([&] { return run.picture(size); });
        const std::string png = without_gil([&] { return throng::encode_png(image); });
        return nb::make_tuple(nb::bytes(png.data(), png.size()),
                              array_of<std::uint8_t>(std::move(image.pixels)), image.height,
                              image.width);
      });
}

}  // namespace

NB_MODULE(_core, module) {  // NOLINT(*): nanobind's names
  // Models in a script's globals are still alive when the interpreter ends.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate);
  module.attr("version") = THRONG_VERSION;
  module.def("backends", &HostedRun::backends, Released());
  module.def("checkpoint_model", &HostedRun::model_of_checkpoint, Released());
  module.def("cores", &HostedRun::cores);
  module.def("in_workers", in_workers);
  bind_descriptions(module);
  nb::class_<HostedRun> runs(module, "Run");
  module.def("start", start);
  runs.def("advance", advance)
      .def("finish", &HostedRun::finish, Released())
      .def("set", &HostedRun::set, Released())
      .def("steps", &HostedRun::steps, Released())
      .def("last_step", &HostedRun::last_step, Released())
      .def("finished", &HostedRun::finished, Released())
      .def("agents", &HostedRun::agents, Released())
      .def("state_hash", &HostedRun::state_hash, Released())
      .def("seed", &HostedRun::seed)
      .def("backend", &HostedRun::backend)
      .def("threads", &HostedRun::threads)
      .def("flags", &HostedRun::flags, Released())
      .def("figures", &HostedRun::figures, Released())
      .def("names", &HostedRun::names, Released())
      .def("value_names", &HostedRun::value_names, Released())
      .def("set_columns", edit<HostedRun::Edit::set_columns>)
      .def("add", edit<HostedRun::Edit::add>)
      .def("remove", edit<HostedRun::Edit::remove>)
      .def("save",
           [](const HostedRun& run, const std::string& path) {
             return with_warnings([&] {
               run.save(path);
               return path;
             });
           })
      .def("keep",
           [](HostedRun& run, const nb::bytes& state) {
             run.keep({state.c_str(), state.size()});
           })
      .def("checkpoint", &HostedRun::checkpoint, Released())
      .def("open_view", &HostedRun::open_view, Released())
      .def("serve_view", &HostedRun::serve_view, Released())
      .def("close_view", &HostedRun::close_view, Released());
  bind_copies(runs);
  bind_scripts(module);
}
