// What the parts of the extension share.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <memory>
#include <vector>

namespace throng::binding {

namespace nb = nanobind;
using Released = nb::call_guard<nb::gil_scoped_release>;

template <class Work>
auto without_gil(const Work& work) {
  const nb::gil_scoped_release released;
  return work();
}

/// The array owns the memory, and so outlives the model.
template <class Number, class T>
nb::object array_of(std::vector<T>&& values) {
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  // NumPy takes a null pointer for a wish to allocate.
  owned->reserve(1);
  const std::vector<T>& kept = *owned;
  const nb::capsule owner(
      owned.release(), [](void* memory) noexcept { delete static_cast<std::vector<T>*>(memory); });
  return nb::cast(nb::ndarray<nb::numpy, Number>(
      const_cast<T*>(kept.data()), {kept.size() * sizeof(T) / sizeof(Number)}, owner));
}

/// Adds what models that are written in Python need.
void bind_scripts(nb::module_& module);

}  // namespace throng::binding
