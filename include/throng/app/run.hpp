#pragma once

#include <throng/app/flags.hpp>
#include <throng/app/model.hpp>
#include <throng/core/simulation.hpp>

#include <functional>
#include <memory>

namespace throng {
namespace detail {

using ModelFactory = std::function<std::unique_ptr<Model>(Simulation&, const Input&)>;

int run(int argc, const char* const* argv, const About& about, const Flags& flags,
        const ModelFactory& make);

}  // namespace detail

/// The whole of main() for a Model that also has
///
///     static constexpr About about{"name", "what it is"};
///     struct Parameters { ...; void declare(Flags&); };
///     M(Simulation&, const Parameters&, const Input&);
///
/// Where parameters decide the model's type, M is no Model and has a static `make` with those
/// arguments, which returns a std::unique_ptr<Model>. Returns 0, 1 for a failed run, or 2 for bad
/// usage or input.
template <class M>
int run(int argc, const char* const* argv) {
  typename M::Parameters parameters;
  Flags flags;
  parameters.declare(flags);
  return detail::run(argc, argv, M::about, flags, [&](Simulation& simulation, const Input& input) {
    if constexpr (std::derived_from<M, Model>) {
      return std::make_unique<M>(simulation, parameters, input);
    } else {
      return M::make(simulation, parameters, input);
    }
  });
}

}  // namespace throng
