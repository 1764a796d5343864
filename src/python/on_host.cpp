#include "on_host.hpp"

#include <throng/python/draws.hpp>
#include <throng/python/functions.hpp>
#include <throng/python/places.hpp>

#include <map>

namespace throng::detail {

namespace {

/// A Random that goes on where an earlier one has stopped.
struct ResumedRandom : Random {
  ResumedRandom(std::uint64_t key, Id id, std::uint32_t earlier) : Random(RandomStream(key), id) {
    skip(static_cast<Index>(earlier));
  }
  using Random::drawn;
};

template <class Work>
Outcome outcome_of(const Work& work) {
  py::Raising raising;
  const double result = work(raising.at(1));
  return {result, static_cast<int>(raising.fault % 8)};
}

template <class Real>
double total_in(std::span<const double> terms) {
  BinnedSum<Real> sum{};
  for (const double term : terms) sum.add(static_cast<Real>(term));
  return sum.value();
}

}  // namespace

Outcome call_function(const std::string& name, double x, double y) {
  static const std::map<std::string, double (*)(double, py::At)> of_one = {
      {"exp", py::exp},     {"log", py::log},     {"log2", py::log2}, {"log10", py::log10},
      {"expm1", py::expm1}, {"log1p", py::log1p}, {"sin", py::sin},   {"cos", py::cos},
      {"tan", py::tan},     {"asin", py::asin},   {"acos", py::acos}, {"atan", py::atan},
      {"sinh", py::sinh},   {"cosh", py::cosh},   {"tanh", py::tanh}, {"erf", py::erf}};
  static const std::map<std::string, double (*)(double, double, py::At)> of_two = {
      {"power", py::power},
      {"pow", py::pow},
      {"hypot", py::hypot},
      {"atan2", py::atan2},
      {"round", [](double value, double digits, py::At at) {
         return py::round(value, static_cast<py::Int>(clamp(digits, -99.0, 99.0)), at);
       }}};
  return outcome_of([&](py::At at) {
    return of_one.contains(name) ? of_one.at(name)(x, at) : of_two.at(name)(x, y, at);
  });
}

double total_of(std::span<const double> terms, bool are_floats) {
  return are_floats ? total_in<float>(terms) : total_in<double>(terms);
}

HostDraws::HostDraws(std::uint64_t seed, std::int64_t step, std::uint64_t stream, std::uint32_t id)
    : key_(RandomStream(seed)
               .split(step)
               .draw(static_cast<Id>(stream >> 32), static_cast<Id>(stream))
               .bits()),
      id_(id) {}

std::uint64_t HostDraws::bits() { return RandomStream(key_).draw(id_, drawn_++).bits(); }

Outcome HostDraws::variate(const std::string& name, double a, double b) {
  ResumedRandom source(key_, id_, drawn_);
  const Outcome outcome = outcome_of([&](py::At at) {
    if (name == "gauss") return py::gauss(source, a, b, at);
    if (name == "lognormvariate") return py::lognormvariate(source, a, b, at);
    if (name == "expovariate") return py::expovariate(source, a, at);
    if (name == "gammavariate") return py::gammavariate(source, a, b, at);
    if (name == "betavariate") return py::betavariate(source, a, b, at);
    if (name == "poisson") return py::real(py::poisson(source, a, at));
    return py::real(py::binomial(source, static_cast<py::Int>(clamp(a, -1.0, 1e18)), b, at));
  });
  drawn_ = source.drawn();
  return outcome;
}

}  // namespace throng::detail
