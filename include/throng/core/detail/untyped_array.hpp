#pragma once

#include <throng/core/detail/element_type.hpp>
#include <throng/core/detail/enrolled.hpp>
#include <throng/core/storage.hpp>

namespace throng::detail {

/// All of an Array that does not depend on the type of its elements, and so is compiled once.
class UntypedArray final : public Enrolled {
 public:
  UntypedArray(const Executor& executor, std::string label, ElementType type, Index size);
  ~UntypedArray() override;
  UntypedArray(UntypedArray&& other) noexcept;
  UntypedArray& operator=(UntypedArray&& other) noexcept;

  const Executor& executor() const { return storage_->executor(); }
  StatePart state_part() override { return {.array = this}; }
  const ElementType& type() const { return type_; }
  void* data() const { return storage_->data(); }
  Index size() const { return size_; }
  Index capacity() const { return capacity_; }

  void reserve(Index size);
  void resize(Index size);
  void resize_with_headroom(Index size);

  /// Both copy `count` elements from `first` on.
  void read(Index first, void* to, std::size_t count) const;
  void write(Index first, const void* from, std::size_t count);

  /// For elements of 1, 2, 4 or 8 bytes.
  void fill(const void* value);

  /// Of `count` elements from `first` on, the first of which counts as being at `place`.
  std::uint64_t hash(Index first, Index count, Index place) const;

 private:
  std::unique_ptr<Storage> storage_;
  ElementType type_;
  Index size_ = 0, capacity_ = 0;
};

}  // namespace throng::detail
