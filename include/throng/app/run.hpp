#pragma once

#include <throng/app/detail/model_checks.hpp>
#include <throng/app/flags.hpp>
#include <throng/app/model_with.hpp>
#include <throng/core/simulation.hpp>

#include <functional>
#include <memory>

namespace throng {
namespace detail {

/// A model's program, with the model's type erased.
struct Program {
  About about;
  /// They are bound to the parameters that the two functions use.
  const Flags& flags;
  std::function<std::unique_ptr<Model>(Simulation&, const Input&)> make;
  /// Empty if no parameter can change during a run.
  std::function<void(Model&)> adjust;
  /// Owns the flags and the parameters, so that a copy of this can outlive main().
  std::shared_ptr<void> owner = {};
};

int run(int argc, const char* const* argv, const Program& program);

template <class M>
concept AdjustsItself = requires(M model, const typename M::Parameters parameters) {
  model.adjust(parameters);
};
template <class M>
concept AdjustsWhatItMakes = requires(Model& model, const typename M::Parameters parameters) {
  M::adjust(model, parameters);
};

}  // namespace detail

/// The whole of main() for a ModelWith that has an `about`, or for any Model that has
///
///     static constexpr About about{"name", "what it is"};
///     struct Parameters { ...; void declare(Flags&); };
///     M(Simulation&, const Parameters&, const Input&);  // without the Input, it has no --load
///
/// and, if a flag is adjustable, `void adjust(const Parameters&)`. Where parameters decide the
/// model's type, M is no Model, and has a static `make` with the constructor's arguments, which
/// returns a std::unique_ptr<Model>, and perhaps a static `adjust(Model&, const Parameters&)`.
///
/// Returns 0, 1 for a failed run, 2 for bad usage or input, 124 at the --time-limit, or 128 plus
/// the signal that stopped it.
template <class M>
int run(int argc, const char* const* argv) {
  using Parameters = typename M::Parameters;
  struct Declared {
    Parameters parameters;
    Flags flags;
  };
  const auto declared = std::make_shared<Declared>();
  Parameters& parameters = declared->parameters;
  parameters.declare(declared->flags);
  detail::Program program{M::about, declared->flags, {}, {}, declared};
  program.make = [&](Simulation& simulation, [[maybe_unused]] const Input& input) {
    if constexpr (std::derived_from<M, Model>) detail::check_overrides<M>();
    if constexpr (std::derived_from<M, detail::NamedParts>) {
      static_assert(!std::is_abstract_v<M>, "a model needs `void step() override`");
      static_assert(std::is_abstract_v<M> || std::is_constructible_v<M, const typename M::Setup&>,
                    "a ModelWith needs a public constructor from (const Setup& setup), which hands "
                    "that on as ModelWith(setup)");
      if constexpr (std::is_constructible_v<M, const typename M::Setup&>)
        return std::make_unique<M>(typename M::Setup{simulation, parameters, input});
      else
        return std::unique_ptr<Model>();
    } else if constexpr (std::is_constructible_v<M, Simulation&, const Parameters&, const Input&>) {
      return std::make_unique<M>(simulation, parameters, input);
    } else if constexpr (std::derived_from<M, Model>) {
      static_assert(!std::is_abstract_v<M>, "a model needs `void step() override`");
      static_assert(
          std::is_abstract_v<M> || std::is_constructible_v<M, Simulation&, const Parameters&>,
          "a model needs a constructor from (Simulation&, const Parameters&), which may "
          "also take a const Input&");
      return std::make_unique<M>(simulation, parameters);
    } else {
      return M::make(simulation, parameters, input);
    }
  };
  if constexpr (detail::AdjustsItself<M>) {
    program.adjust = [&](Model& model) { static_cast<M&>(model).adjust(parameters); };
  } else if constexpr (detail::AdjustsWhatItMakes<M>) {
    program.adjust = [&](Model& model) { M::adjust(model, parameters); };
  }
  return detail::run(argc, argv, program);
}

}  // namespace throng
