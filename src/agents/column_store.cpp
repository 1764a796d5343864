#include <throng/agents/detail/column_store.hpp>

#include <throng/core/error.hpp>
#include <throng/core/hash.hpp>
#include <throng/core/type_name.hpp>
#include <throng/distributed/seam/ranks.hpp>

#include "row_copies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace throng::detail {

/// Clears a buffer, a row's worth of bytes for each element.
struct ZeroBytes {
  View<char> bytes;
  std::int64_t each;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk rows) const {
    for (std::int64_t i = rows.begin * each; i < rows.end * each; ++i) bytes(i) = 0;
  }
};

/// Copies each row's id, and the fields whose bits it has.
struct CopyWritten {
  ColumnBlock from, to;
  View<const int> widths;
  View<const std::uint32_t> field_bits, written;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    std::uint32_t any = 0, all = ~0U;
    for (Index row = chunk.begin; row < chunk.end; ++row) {
      any |= written(row);
      all &= written(row);
    }
    int column = 0;
    for_each_column(widths, [&](auto word, int offset) {
      const std::uint32_t bit = field_bits(column++);
      const auto* source = from.column<decltype(word)>(offset);
      auto* target = to.column<decltype(word)>(offset);
      if ((all & bit) == bit) {
        for (Index row = chunk.begin; row < chunk.end; ++row) target[row] = source[row];
      } else if ((any & bit) != 0) {
        for (Index row = chunk.begin; row < chunk.end; ++row) {
          if ((written(row) & bit) != 0) target[row] = source[row];
        }
      }
    });
  }
};

/// A column that the state hash covers.
struct HashedColumn {
  int offset, bytes;
  bool real;
};

/// Adds up the hashes of agents.
struct HashRows {
  ColumnBlock block;
  View<const HashedColumn> columns;

  THRONG_FUNCTION std::uint64_t with(std::uint64_t hash, HashedColumn column, Index row) const {
    const int offset = column.offset;
    switch (column.bytes) {
      case 1: return hash_with(hash, block.at<std::uint8_t>(offset, row));
      case 2: return hash_with(hash, block.at<std::uint16_t>(offset, row));
      case 4:
        return column.real ? hash_with(hash, block.at<float>(offset, row))
                           : hash_with(hash, block.at<std::uint32_t>(offset, row));
      default:
        return column.real ? hash_with(hash, block.at<double>(offset, row))
                           : hash_with(hash, block.at<std::uint64_t>(offset, row));
    }
  }

  THRONG_FUNCTION void operator()(Index row, Tally<std::uint64_t>& total) const {
    std::uint64_t hash = 0;
    for (std::size_t i = 0; i < columns.size(); ++i) hash = with(hash, columns(i), row);
    total.value += hash;
  }
};

ColumnStore::ColumnStore(const Executor& executor, const std::string& name,
                         std::vector<Column> columns)
    : name_(&interned(name)),
      columns_(std::move(columns)),
      widths_(executor, "throng::population::widths"),
      field_bits_(executor, "throng::population::field_bits"),
      written_(executor, "throng::population::written") {
  std::vector<int> widths(columns_.size());
  std::transform(columns_.begin(), columns_.end(), widths.begin(),
                 [](const Column& column) { return column.bytes; });
  widths_.assign(widths);
  front_ = make_buffer(0);
}

ColumnStore::~ColumnStore() = default;
ColumnStore::ColumnStore(ColumnStore&& other) noexcept = default;
ColumnStore& ColumnStore::operator=(ColumnStore&& other) noexcept = default;

const Column* ColumnStore::find(std::string_view field) const {
  const auto found = std::find_if(columns_.begin(), columns_.end(),
                                  [&](const Column& column) { return column.field == field; });
  return found == columns_.end() ? nullptr : &*found;
}

std::unique_ptr<Storage> ColumnStore::make_buffer(std::int64_t stride) const {
  auto buffer = std::make_unique<Storage>(widths_.executor(), "throng::population::" + *name_);
  buffer->reallocate(stride * row_bytes(), 0);
  if (!clears_) return buffer;
  // Vector loads reach into the padding, which must hold valid numbers.
  for_each_chunk(
      buffer->executor(), "throng::population::clear",
      chunks_of(buffer->executor(), static_cast<Index>(stride)),
      ZeroBytes{View<char>(static_cast<char*>(buffer->data()), buffer->bytes()), row_bytes()});
  return buffer;
}

Index ColumnStore::total() const {
  const std::int64_t rows = executor().ranks().sum(size_);
  check_size(rows);
  return static_cast<Index>(rows);
}

void ColumnStore::check_size(std::int64_t size) const {
  if (size >= 0 && size <= most_rows) return;
  throw InputError(
      fmt::format("{}: a population holds 0 to {} agents, not {}", *name_, most_rows, size));
}

void ColumnStore::reserve(std::int64_t size, bool keep_back) {
  check_size(size);
  if (size <= capacity()) return;
  // An odd number of cache lines keeps the columns out of each other's cache sets.
  const std::int64_t stride = ((size + padding + 63) / 64 | 1) * 64;
  const auto larger_copy = [&](const Storage& buffer) {
    std::unique_ptr<Storage> larger = make_buffer(stride);
    gather_rows(*this, size_, block(buffer), {}, {block(*larger).bytes, stride});
    executor().fence();
    return larger;
  };
  if (!keep_back) back_.reset();
  std::unique_ptr<Storage> front = larger_copy(*front_);
  if (back_) back_ = larger_copy(*back_);
  front_ = std::move(front);
  stride_ = stride;
}

void ColumnStore::resize(std::int64_t size) {
  check_size(size);
  if (size > capacity()) reserve(stride_ == 0 ? size : with_headroom(size));
  size_ = static_cast<Index>(size);
}

ColumnBlock ColumnStore::back() {
  if (!back_) back_ = make_buffer(stride_);
  return block(*back_);
}

void ColumnStore::reorder(const View<const Index>& order) {
  const auto rows = static_cast<Index>(order.size());
  gather_rows(*this, rows, front(), order, back());
  flip();
  size_ = rows;
}

View<std::uint32_t> ColumnStore::written_fields() {
  if (field_bits_.size() == 0) {
    const auto outermost = [&](std::size_t column) {
      return columns_[column].field.substr(0, columns_[column].field.find('.'));
    };
    std::vector<std::uint32_t> bits(columns_.size(), 0);
    for (std::size_t column = 1, place = 0; column < bits.size(); ++column) {
      if (column > 1 && outermost(column) != outermost(column - 1)) ++place;
      bits[column] = 1U << min<std::size_t>(place, 31);
    }
    field_bits_.assign(bits);
  }
  written_.reserve(capacity());
  written_.resize(size_);
  // Ghosts take no turn.
  if (executor().ranks().several()) written_.fill(0);
  return written_.view();
}

void ColumnStore::take_written_fields() {
  for_each_chunk(executor(), "throng::population::changes", chunks_of(executor(), size_),
                 CopyWritten{back(), front(), widths(), field_bits_.view(), written_.view()});
}

Id ColumnStore::append(std::int64_t count) {
  if (count < 0 || count > max_index)
    throw InputError(fmt::format("{}: cannot add {} agents at once", *name_, count));
  check_ids(count);
  resize(size_ + executor().ranks().share_of(count).size);
  return take_ids(count);
}

void ColumnStore::check_ids(std::int64_t count) const {
  if (*next_id_ + count - 1 <= max_id) return;
  throw Error(fmt::format("{}: out of ids: {} more agents would take them past the limit of {}",
                          *name_, count, max_id));
}

std::uint64_t ColumnStore::state_hash() const {
  std::vector<HashedColumn> hashed;
  for (const Column& column : columns_) {
    if (column.is_state())
      hashed.push_back({column.offset, column.bytes, column.kind == NumberKind::real});
  }
  const Array<HashedColumn> uploaded(executor(), "throng::population::hashed", hashed);
  return reduce_over_ranks<Tally<std::uint64_t>>(executor(), "throng::population::hash", size_,
                                                 HashRows{front(), uploaded.view()})
      .value;
}

void ColumnStore::read(const Column& column, void* to) const {
  front_->read(column.offset * stride_, to, std::int64_t{size_} * column.bytes);
}

void ColumnStore::write(const Column& column, const void* from, Index first) {
  front_->write(column.offset * stride_ + std::int64_t{first} * column.bytes, from,
                std::int64_t{size_ - first} * column.bytes);
}

std::vector<Index> ColumnStore::rows_by_id() const {
  std::vector<Id> ids(size_);
  read(columns_[0], ids.data());
  // Ids are seldom much sparser than agents, and then each can simply be put in its place.
  if (const std::size_t places =
          size_ > 0 ? *std::max_element(ids.begin(), ids.end()) + std::size_t{1} : 0;
      places <= 8 * ids.size()) {
    std::vector<Index> rows(places, none);
    for (Index row = 0; row < size_; ++row) rows[ids[row]] = row;
    if (places > ids.size()) std::erase(rows, none);
    if (rows.size() == ids.size() && std::count(rows.begin(), rows.end(), none) == 0) return rows;
  }
  std::vector<std::uint64_t> keys(size_);
  for (Index row = 0; row < size_; ++row)
    keys[row] = std::uint64_t{ids[row]} << 32 | static_cast<std::uint32_t>(row);
  std::sort(keys.begin(), keys.end());
  std::vector<Index> rows(size_);
  std::transform(keys.begin(), keys.end(), rows.begin(),
                 [](std::uint64_t key) { return static_cast<Index>(key & UINT32_MAX); });
  return rows;
}

namespace {

/// Names the columns from `column` on. `name` is that of the whole, and `field` says whether it is
/// state.
void name_columns(const FieldShape& shape, const std::string& field, const std::string& name,
                  std::vector<Column>::iterator& column) {
  if (shape.names != nullptr) {
    column->list_capacity = shape.count;
    std::string_view names = shape.names;
    for (const FieldShape& part : shape.parts) {
      names.remove_prefix(names.find_first_not_of(", "));
      const std::string own(names.substr(0, names.find_first_of(", ")));
      names.remove_prefix(own.size());
      name_columns(part,
                   field.empty()          ? own
                   : field.ends_with('_') ? field
                                          : fmt::format("{}.{}", field, own),
                   name.empty() ? own : fmt::format("{}_{}", name, own), column);
    }
  } else if (!shape.parts.empty()) {
    for (int i = 0; i < shape.count; ++i)
      name_columns(shape.parts[0], field, fmt::format("{}_{}", name, i), column);
  } else {
    const std::string prefix = name == "pos" ? "" : name.size() == 1 ? name : name + '_';
    for (int axis = 0; axis < max(shape.count, 1); ++axis, ++column) {
      column->field = field;
      column->enumerators = shape.enumerators;
      column->name = shape.count == 0 ? name : prefix + "xyzw"[axis];
    }
  }
}

}  // namespace

std::vector<Column> AgentLayout::columns() const {
  std::vector<Column> columns = {{"id", "id", NumberKind::unsigned_integer, sizeof(Id), 0, 0}};
  for (const NumberLayout& number : numbers) {
    columns.push_back({"", "", number.kind, number.bytes,
                       columns.back().offset + columns.back().bytes, number.bits});
  }
  auto first = columns.begin() + 1;
  name_columns(shape, "", "", first);
  std::set<std::string> names;
  for (const Column& column : columns) {
    if (!names.insert(column.name).second)
      throw InputError(fmt::format("the field '{}' makes a second column '{}'; rename it",
                                   column.field, column.name));
  }
  return columns;
}

}  // namespace throng::detail
