#include <throng/core/scan.hpp>

#include "agent_kernels.hpp"

#include <numeric>

namespace throng::xmml {

using namespace detail;

Agents::Agents(ColumnStore& store, AgentKind kind)
    : store_(store),
      kind_(std::move(kind)),
      first_numbers_{0},
      arrays_(store.executor(), "throng::xmml::arrays"),
      spare_arrays_(store.executor(), "throng::xmml::arrays"),
      standard_(store.executor(), "throng::xmml::standard_arrays"),
      by_id_(store.executor()),
      counts_(store.executor(), "throng::xmml::generated_ids") {
  std::int64_t column = id_column + 1;
  for (const Variable& variable : kind_.variables) {
    first_numbers_.push_back(first_numbers_.back() + variable.numbers());
    places_.push_back(variable.length == 0 ? std::exchange(column, column + variable.dimensions)
                                           : std::ssize(standard_arrays_));
    if (variable.length == 0) continue;
    standard_arrays_.resize(standard_arrays_.size() +
                            divide_up(variable.numbers() * variable.bytes, 8));
    for (Index i = 0; i < variable.numbers(); ++i)
      variable.set(&standard_arrays_[places_.back()], i,
                   variable.standard[i % variable.dimensions]);
  }
  standard_.assign(standard_arrays_);
}

Index Agents::width() const { return static_cast<Index>(std::sqrt(static_cast<double>(size()))); }

Index Agents::find(std::initializer_list<std::string_view> names) const {
  for (const std::string_view name : names) {
    for (std::size_t i = 0; i < kind_.variables.size(); ++i) {
      if (kind_.variables[i].name == name && kind_.variables[i].length == 0)
        return static_cast<Index>(i);
    }
  }
  return none;
}

void Agents::forget_copies() {
  copy_.reset();
  state_counts_.clear();
}

void Agents::abandon_step() {
  added_ = {};
  forget_copies();
}

Number* Agents::add(Index state) {
  copy_.reset();
  if (!state_counts_.empty()) ++state_counts_[state];
  added_.states.push_back(state);
  for (const Variable& variable : kind_.variables) {
    for (Index i = 0; i < variable.numbers(); ++i)
      added_.numbers.push_back(variable.standard[i % variable.dimensions]);
  }
  return added_.numbers.data() + (added_.numbers.size() - record_size());
}

void Agents::finish_loading() {
  if (const Index id = find({"id"}); id != none) {
    for (std::size_t i = first_number(id); i < added_.numbers.size(); i += record_size())
      next_generated_id_ =
          max(next_generated_id_,
              static_cast<std::int64_t>(min<Number>(added_.numbers[i], max_id)) + 1);
  }
  while (kind_.discrete && size() < kind_.buffer_size) add(kind_.initial_state);
  if (kind_.discrete && std::int64_t{width()} * width() != size())
    throw InputError(fmt::format("the discrete agents '{}' must fill a square, and there are {}",
                                 kind_.name, size()));
}

void Agents::upload() {
  if (added_.size() == 0) return;
  const Records added = std::exchange(added_, {});
  const Index first = store_.size();
  const Id first_id = store_.append(added.size());
  std::vector<char> bytes;
  const auto write = [&](const Column& column, const auto& number_of) {
    const Variable type{{}, column.kind, column.bytes, 1, 0, 0, {}};
    bytes.resize(std::int64_t{added.size()} * column.bytes);
    for (Index i = 0; i < added.size(); ++i) type.set(bytes.data(), i, number_of(i));
    store_.write(column, bytes.data(), first);
  };
  write(store_.columns()[0], [&](Index i) { return first_id + i; });
  write(store_.columns()[state_column], [&](Index i) { return added.states[i]; });
  const auto words = std::ssize(standard_arrays_);
  const std::int64_t first_slot = arrays_.size() / max<std::int64_t>(words, 1);
  write(store_.columns()[slot_column], [&](Index i) { return first_slot + i; });

  if ((first_slot + added.size()) * words > max_index)
    throw Error(fmt::format("the arrays of '{}' take more than 16 GiB", kind_.name));
  std::vector<std::uint64_t> arrays(added.size() * words);
  for (std::size_t v = 0; v < kind_.variables.size(); ++v) {
    const Variable& variable = kind_.variables[v];
    for (Index k = 0; k < variable.numbers(); ++k) {
      const auto number_of = [&](Index i) {
        return added.numbers[std::int64_t{i} * record_size() + first_number(v) + k];
      };
      if (variable.length == 0) write(column_of(v, k), number_of);
      for (Index i = 0; variable.length > 0 && i < added.size(); ++i)
        variable.set(&arrays[i * words + places_[v]], k, number_of(i));
    }
  }
  arrays_.append(arrays);
}

const Records& Agents::records() {
  upload();
  if (copy_) return *copy_;
  const auto read = [&](const Column& column) {
    std::vector<char> bytes(std::int64_t{store_.size()} * column.bytes);
    store_.read(column, bytes.data());
    return [bytes = std::move(bytes), type = Variable{{}, column.kind, column.bytes, 1, 0, 0, {}}](
               Index row) { return type.get(bytes.data(), row); };
  };
  const auto state_of = read(store_.columns()[state_column]);
  const auto slot_of = read(store_.columns()[slot_column]);
  std::vector<Index> rows = store_.rows_by_id();
  std::stable_sort(rows.begin(), rows.end(),
                   [&](Index a, Index b) { return state_of(a) < state_of(b); });
  Records copy{std::vector<Index>(rows.size()), std::vector<Number>(rows.size() * record_size())};
  std::transform(rows.begin(), rows.end(), copy.states.begin(),
                 [&](Index row) { return static_cast<Index>(state_of(row)); });
  const std::vector<std::uint64_t> arrays = arrays_.to_host();
  for (std::size_t v = 0; v < kind_.variables.size(); ++v) {
    const Variable& variable = kind_.variables[v];
    for (Index k = 0; k < variable.numbers(); ++k) {
      const auto fill = [&](const auto& number_of) {
        for (std::size_t i = 0; i < rows.size(); ++i)
          copy.numbers[i * record_size() + first_number(v) + k] = number_of(rows[i]);
      };
      if (variable.length == 0) {
        fill(read(column_of(v, k)));
      } else {
        fill([&](Index row) {
          return variable.get(
              &arrays[static_cast<std::size_t>(slot_of(row)) * standard_arrays_.size() +
                      places_[v]],
              k);
        });
      }
    }
  }
  return copy_.emplace(std::move(copy));
}

Arrays Agents::begin_function() {
  upload();
  forget_copies();
  next_id_before_ = store_.next_id();
  return {arrays_.view(), std::ssize(standard_arrays_)};
}

void Agents::end_function() {
  if (standard_arrays_.empty() ||
      std::exchange(next_id_before_, store_.next_id()) == store_.next_id())
    return;
  const std::int64_t words = store_.size() * std::ssize(standard_arrays_);
  if (words > max_index)
    throw Error(fmt::format("the arrays of '{}' take more than 16 GiB", kind_.name));
  spare_arrays_.resize_with_headroom(static_cast<Index>(words));
  for_each(store_.executor(), "throng::xmml::pack_arrays", store_.size(),
           PackArrays{store_.front(), store_.columns()[slot_column].offset, arrays_.view(),
                      standard_.view(), spare_arrays_.view()});
  std::swap(arrays_, spare_arrays_);
}

void Agents::begin_rehearsal() {
  spare_arrays_.resize_with_headroom(arrays_.size());
  spare_arrays_.generate(CopyWord{arrays_.view()});
}

void Agents::end_rehearsal(Agents& ids) {
  arrays_.generate(CopyWord{spare_arrays_.view()});
  by_id_.sort(store_.size(), WordOfRow{store_.front(), 0, {}});
  const WordOfRow wanted{store_.front(), store_.columns()[id_column].offset, by_id_.rows()};
  counts_.resize_with_headroom(store_.size());
  counts_.generate(wanted);
  const std::int64_t first = ids.next_generated_id_;
  if ((ids.next_generated_id_ += exclusive_scan("throng::xmml::generate_ids", counts_)) > max_index)
    throw Error(fmt::format("{}: out of generated ids", ids.kind_.name));
  for_each(store_.executor(), "throng::xmml::generate_ids", store_.size(),
           HandOutIds{wanted, counts_.view(), static_cast<std::uint32_t>(first)});
}

std::uint64_t Agents::state_hash() {
  upload();
  const HashArrays arrays{store_.front(), store_.columns()[slot_column].offset, arrays_.view(),
                          std::ssize(standard_arrays_)};
  return store_.state_hash() + detail::reduce<Tally<std::uint64_t>>(
                                   store_.executor(), "throng::xmml::hash", store_.size(), arrays)
                                   .value;
}

void Agents::list_state(State& state, const std::string& name) {
  upload();
  // A checkpoint may be about to replace them.
  forget_copies();
  state.add(name + "_arrays", arrays_);
  state.add(name + "_next_generated_id", next_generated_id_);
}

}  // namespace throng::xmml
