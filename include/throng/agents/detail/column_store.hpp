// Structure-of-arrays storage that knows an agent type only by a description, so that all which
// merely moves, hashes or saves agents is compiled once.
#pragma once

#include <throng/core/array.hpp>
#include <throng/core/detail/enum_names.hpp>

#include <string>
#include <vector>

namespace throng::detail {

/// One number of an agent. Column 0 is the id.
struct Column {
  /// "v" and "vx".
  std::string field, name;
  NumberKind kind;
  int bytes;
  /// The bytes of all columns before this one.
  int offset;
  /// Its value in a new agent.
  std::uint64_t default_bits;
  Enumerators enumerators = {};
  /// If it is the length of a list, that list's capacity; else 0.
  Index list_capacity = 0;

  bool is_state() const { return !field.ends_with('_'); }
};

/// Calls visit(T{}) with the C++ type of a column.
template <class Visit>
void with_type_of(const Column& column, const Visit& visit) {
  with_number_type(column.kind, column.bytes, visit);
}

/// Columns laid end to end, each with room for `stride` agents.
struct ColumnBlock {
  View<char> bytes;
  std::int64_t stride = 0;

  template <class T>
  THRONG_FUNCTION T* column(int offset) const {
    return reinterpret_cast<T*>(bytes.data() + offset * stride);
  }

  template <class T>
  THRONG_FUNCTION T& at(int offset, std::int64_t row) const {
#ifdef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
    return View<T>(column<T>(offset), stride)(row);
#else
    return column<T>(offset)[row];
#endif
  }
};

/// The agents of one type, and a second buffer of the same shape for passes that cannot work in
/// place.
class ColumnStore {
 public:
  /// Rows beyond size() that may be read, so that a vector load needs no mask.
  static constexpr Index padding = 16;
  static constexpr Index most_rows = max_index - 1024;

  /// So that a size which wanders soon stops allocating.
  static std::int64_t with_headroom(std::int64_t size) {
    return min<std::int64_t>(most_rows, size + size / 4);
  }

  ColumnStore(const Executor& executor, const std::string& name, std::vector<Column> columns);
  ~ColumnStore();
  ColumnStore(ColumnStore&& other) noexcept;
  ColumnStore& operator=(ColumnStore&& other) noexcept;

  const Executor& executor() const { return front_->executor(); }
  /// It lasts as long as the program.
  const std::string& name() const { return *name_; }
  const std::vector<Column>& columns() const { return columns_; }
  /// The first column of a field, or null.
  const Column* find(std::string_view field) const;
  int row_bytes() const { return columns_.back().offset + columns_.back().bytes; }
  View<const int> widths() const { return widths_.view(); }
  /// The rows here, and on all ranks.
  Index size() const { return size_; }
  Index total() const;
  Index capacity() const {
    return static_cast<Index>(clamp<std::int64_t>(stride_ - padding, 0, most_rows));
  }

  /// Throws InputError if no population can have this size.
  void check_size(std::int64_t size) const;
  /// Keeps the agents, and those in the back buffer if asked to, also if it throws.
  void reserve(std::int64_t size, bool keep_back = false);
  /// Keeps the agents; new rows are uninitialised. If it throws, nothing has changed.
  void resize(std::int64_t size);

  ColumnBlock front() const { return block(*front_); }
  ColumnBlock back();
  View<const Id> ids(const ColumnBlock& buffer) const {
    return View<const Id>(buffer.column<Id>(0), size_);
  }
  /// For rows that are only copied once written. Memory that is never used is then never touched.
  void never_clear() { clears_ = false; }
  void drop_back() { back_.reset(); }
  void flip() { std::swap(front_, back_); }

  /// For a pass to note which fields of each row it has put into the back buffer, a bit for each.
  View<std::uint32_t> written_fields();
  /// Copies those, and the ids, into the front buffer.
  void take_written_fields();

  /// Keeps the agents in the rows that `order` lists, in that order.
  void reorder(const View<const Index>& order);

  std::uint64_t state_hash() const;

  void read(const Column& column, void* to) const;
  /// The rows from `first` on.
  void write(const Column& column, const void* from, Index first = 0);
  /// The rows by rising id.
  std::vector<Index> rows_by_id() const;

  /// Adds this rank's share of `count` uninitialised rows, and returns the first of `count` ids
  /// that no agent has had. If it throws, nothing has changed.
  Id append(std::int64_t count);
  Id next_id() const { return static_cast<Id>(*next_id_); }
  void set_next_id(Id id) { *next_id_ = id; }
  /// Throws Error unless take_ids(count) is possible.
  void check_ids(std::int64_t count) const;
  Id take_ids(std::int64_t count) {
    return static_cast<Id>(std::exchange(*next_id_, *next_id_ + count));
  }
  /// From now on, no id is given out by both stores.
  void share_ids_with(const ColumnStore& other) { next_id_ = other.next_id_; }
  bool shares_ids_with(const ColumnStore& other) const { return next_id_ == other.next_id_; }
  /// Keeps append() clear of an id that came from elsewhere.
  void note_id(Id id) { *next_id_ = max<std::int64_t>(*next_id_, std::int64_t{id} + 1); }

 private:
  ColumnBlock block(const Storage& storage) const {
    return {view_of(static_cast<char*>(storage.data()), storage.bytes()), stride_};
  }
  std::unique_ptr<Storage> make_buffer(std::int64_t stride) const;

  const std::string* name_;
  std::vector<Column> columns_;
  Array<int> widths_;
  /// For each column, the bit of its field.
  Array<std::uint32_t> field_bits_, written_;
  std::unique_ptr<Storage> front_, back_;
  Index size_ = 0;
  bool clears_ = true;
  std::int64_t stride_ = 0;
  std::shared_ptr<std::int64_t> next_id_ = std::make_shared<std::int64_t>(0);
};

/// One number of an agent, with the bits that it has in a new one.
struct NumberLayout {
  NumberKind kind;
  int bytes;
  std::uint64_t bits;
};

/// A number, a Vec, an array or a struct.
struct FieldShape {
  /// The components of a Vec, the elements of an array or the capacity of a list; else 0.
  int count;
  /// Those of a struct's fields.
  const char* names;
  /// Of a struct's fields, or of an array's elements.
  std::vector<FieldShape> parts;
  Enumerators enumerators = {};
};

/// An agent type: its fields, and their numbers.
struct AgentLayout {
  FieldShape shape;
  std::span<const NumberLayout> numbers;

  /// Throws InputError if two would have the same name.
  std::vector<Column> columns() const;
};

}  // namespace throng::detail
