// The part of FLAME GPU 1.5's header.h that is the same for every model. Its names are global, and
// are FLAME GPU's and CUDA's, so include it only where functions.c is compiled.
#pragma once

#include <throng/passes/act.hpp>
#include <throng/xmml/board.hpp>
#include <throng/xmml/c_math.hpp>
#include <throng/xmml/cuda_cast.hpp>
#include <throng/xmml/host.hpp>
#include <throng/xmml/inbox.hpp>
#include <throng/xmml/turn.hpp>
#include <throng/xmml/working_list.hpp>

#ifdef __CUDACC__
#include <cuda.h>
#endif
#define GLM_FORCE_PURE
#define GLM_ENABLE_EXPERIMENTAL
#include <glm/glm.hpp>

// Whatever functions.c may include has to come before the macros of flame_macros.hpp.
#include <math.h>
#include <stdlib.h>
#include <algorithm>
#include <cfloat>
#include <climits>
#include <complex>
#include <cstdio>
#include <fstream>
#include <iostream>
#include <random>
#include <sstream>

// A functions.c means CUDA's min and max, so it is spared the warning about those.
#ifdef __NVCC__
#pragma nv_diag_suppress 1444
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
#endif

#if defined(__CUDACC__) || defined(__HIPCC__)
#define __FLAME_GPU_FUNC__ __host__ __device__
#define THRONG_XMML_ON_DEVICE __device__
#else
#define __FLAME_GPU_FUNC__
#define THRONG_XMML_ON_DEVICE

template <class A, class B>
requires std::is_arithmetic_v<A> && std::is_arithmetic_v<B> std::common_type_t<A, B> min(A a, B b) {
  const auto x = static_cast<std::common_type_t<A, B>>(a),
             y = static_cast<std::common_type_t<A, B>>(b);
  return y < x || throng::detail::is_nan(x) ? y : x;
}

template <class A, class B>
requires std::is_arithmetic_v<A> && std::is_arithmetic_v<B> std::common_type_t<A, B> max(A a, B b) {
  const auto x = static_cast<std::common_type_t<A, B>>(a),
             y = static_cast<std::common_type_t<A, B>>(b);
  return y > x || throng::detail::is_nan(x) ? y : x;
}
#endif

// The copy of the environment that this pass of the compiler sees.
#ifdef THRONG_DETAIL_DEVICE_PASS
#define THRONG_XMML_HERE on_device
#else
#define THRONG_XMML_HERE on_host
#endif

#define __FLAME_GPU_INIT_FUNC__
#define __FLAME_GPU_STEP_FUNC__
#define __FLAME_GPU_EXIT_FUNC__
#define __FLAME_GPU_HOST_FUNC__
#define FLAME_GPU_MAJOR_VERSION 1
#define FLAME_GPU_MINOR_VERSION 5
#define FLAME_GPU_PATCH_VERSION 0
#define MAX_FILEPATH_LENGTH 4096
#define THREADS_PER_TILE 64
#define PROFILE_PUSH_RANGE(name)
#define PROFILE_POP_RANGE()
#define PROFILE_SCOPED_RANGE(name)

enum : int {
  FLAME_GPU_VISUALISATION_COLOUR_BLACK,
  FLAME_GPU_VISUALISATION_COLOUR_RED,
  FLAME_GPU_VISUALISATION_COLOUR_GREEN,
  FLAME_GPU_VISUALISATION_COLOUR_BLUE,
  FLAME_GPU_VISUALISATION_COLOUR_YELLOW,
  FLAME_GPU_VISUALISATION_COLOUR_CYAN,
  FLAME_GPU_VISUALISATION_COLOUR_MAGENTA,
  FLAME_GPU_VISUALISATION_COLOUR_WHITE,
  FLAME_GPU_VISUALISATION_COLOUR_BROWN,
};
enum MESSAGE_OUTPUT { single_message, optional_message };
enum AGENT_TYPE { CONTINUOUS, DISCRETE_2D };

using uint = unsigned int;
using glm::dvec2, glm::dvec3, glm::dvec4, glm::fvec2, glm::fvec3, glm::fvec4, glm::ivec2,
    glm::ivec3, glm::ivec4;
using glm::uvec2, glm::uvec3, glm::uvec4, glm::vec2, glm::vec3, glm::vec4;

/// FLAME GPU's generator, as one agent's Random.
struct RNG_rand48 {
  throng::Random random;
};

template <int AgentType = CONTINUOUS>
THRONG_FUNCTION float rnd(RNG_rand48* rand48) {
  return rand48->random.uniform();
}

inline unsigned int getIterationNumber() {
  return static_cast<unsigned int>(throng::xmml::Host::current().iteration());
}
inline const char* getOutputDir() { return throng::xmml::Host::current().output_folder().c_str(); }
inline void set_exit_early() { throng::xmml::Host::current().exit_early(); }
inline bool get_exit_early() { return throng::xmml::Host::current().finished(); }
inline vec3 getMinimumBounds() {
  return throng::detail::bit_cast<vec3>(throng::xmml::Host::current().bounds()[0]);
}
inline vec3 getMaximumBounds() {
  return throng::detail::bit_cast<vec3>(throng::xmml::Host::current().bounds()[1]);
}

namespace throng::xmml {

inline Agents& agents(std::size_t kind) { return Host::current().agents_of(kind); }

/// A number, or a vector of number(0), number(1) and so on.
template <class T, class Component>
T make_value(const Component& number) {
  if constexpr (std::is_arithmetic_v<T>) {
    // A sum that does not fit wraps round, as it would on the GPU.
    const Number value = number(0);
    return std::is_integral_v<T> && value <= INT64_MAX
               ? static_cast<T>(static_cast<std::int64_t>(value))
               : static_cast<T>(value);
  } else {
    T vector{};
    for (int i = 0; i < T::length(); ++i)
      vector[i] = make_value<typename T::value_type>([&](int /*only*/) { return number(i); });
    return vector;
  }
}

template <class T>
T reduced(std::size_t kind, Reduction how, Index state, std::size_t variable, Number counted = 0) {
  return make_value<T>(
      [&](int i) { return agents(kind).reduce(how, state, variable, i, counted); });
}

template <class T>
T value_of(std::size_t kind, Index state, std::size_t variable, unsigned index,
           unsigned element = 0) {
  const std::int64_t first =
      std::int64_t{element} * agents(kind).kind().variables[variable].dimensions;
  return make_value<T>(
      [&](int i) { return agents(kind).value(state, variable, index, first + i); });
}

THRONG_FUNCTION std::int64_t generate_id([[maybe_unused]] std::size_t kind) {
#ifndef THRONG_DETAIL_DEVICE_PASS
  if (!in_agent_function) return agents(kind).next_generated_id()++;
#endif
  return turn().next_generated_id++;
}

namespace c_math {

inline int throng_rand() { return Host::current().rand(); }
inline void throng_srand(unsigned seed) { Host::current().srand(seed); }

}  // namespace c_math
}  // namespace throng::xmml

// So that std::sin and glm::sin find them too, once the macros have renamed those.
using namespace throng::xmml::c_math;
namespace std {
using namespace throng::xmml::c_math;
}
namespace glm {
using namespace throng::xmml::c_math;
}
