// Makes the names of kernels short enough to read.
#include <cxxabi.h>

#include <cctype>
#include <cstdlib>

#include "stats.hpp"

namespace simgpu {
namespace {

/// The position of the first of `stops` from `at` on that is outside all brackets.
size_t find_outside_brackets(const std::string& text, size_t at, std::string_view stops) {
  for (int depth = 0; at < text.size(); ++at) {
    if (depth == 0 && stops.find(text[at]) != stops.npos) break;
    depth += (text[at] == '<' || text[at] == '(') - (text[at] == '>' || text[at] == ')');
  }
  return std::min(at, text.size());
}

void replace_all(std::string& text, std::string_view old, std::string_view with) {
  for (size_t at; (at = text.find(old)) != text.npos;) text.replace(at, old.size(), with);
}

/// Replaces `wrapper<First, ...>` with `before First`.
void unwrap(std::string& text, const std::string& wrapper, const std::string& before) {
  const size_t at = text.find(wrapper + "<");
  if (at == text.npos) return;
  const size_t first = at + wrapper.size() + 1, end = find_outside_brackets(text, first, ",>");
  text.replace(at, find_outside_brackets(text, first, ">") + 1 - at,
               before + text.substr(first, end - first));
}

/// Takes a qualifier in lower case for a namespace.
void drop_namespaces(std::string& text) {
  for (size_t at = 0; (at = text.find("::", at)) != text.npos;) {
    size_t begin = at;
    while (begin > 0 && (std::isalnum(text[begin - 1]) || text[begin - 1] == '_')) --begin;
    const std::string word = text.substr(begin, at - begin);
    if (std::islower(word[0]) || word[0] == '_' || word == "Kokkos" || word == "Impl") {
      text.erase(begin, at + 2 - begin);
      at = begin;
    } else {
      at += 2;
    }
  }
}

/// Empties the brackets that lie inside `depth` others.
void empty_brackets(std::string& text, char opening, char closing, int depth) {
  std::string kept;
  int level = 0;
  for (const char c : text) {
    level -= c == closing;
    if (level <= depth) kept += c;
    level += c == opening;
  }
  text = kept;
}

}  // namespace

std::string short_name(std::string_view mangled_name) {
  std::string name(mangled_name);
  char* demangled = abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr);
  if (!demangled) return name;
  name = demangled;
  std::free(demangled);
  if (name.starts_with("void ")) name.erase(0, 5);
  replace_all(name, "(anonymous namespace)::", "");
  empty_brackets(name, '(', ')', 0);
  if (name.ends_with("()")) name.resize(name.size() - 2);
  replace_all(name, "() const", "()");
  drop_namespaces(name);
  for (const char* memory : {"local", "constant", "global"}) {
    unwrap(name, format("cuda_parallel_launch_%s_memory", memory), "");
  }
  unwrap(name, "CombinedFunctorReducer", "");
  unwrap(name, "ParallelFor", "for ");
  unwrap(name, "ParallelReduce", "reduce ");
  unwrap(name, "ParallelScanWithTotal", "scan ");
  unwrap(name, "ParallelScan", "scan ");
  replace_all(name, " >", ">");
  replace_all(name, "lambda()", "lambda");
  for (int depth = 8; depth > 1 && name.size() > 160; --depth)
    empty_brackets(name, '<', '>', depth);
  return name;
}

}  // namespace simgpu
