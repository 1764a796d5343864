#include <throng/core/array.hpp>

namespace throng::detail {

/// Adds up the hashes of numbers and their places.
template <class T>
struct HashNumbers {
  const T* values;
  Index place;

  THRONG_FUNCTION void operator()(Index i, Tally<std::uint64_t>& total) const {
    total.value += hash_with(hash_with(0, place + i), values[i]);
  }
};

/// Adds up the hashes of structs and their places, word by word.
struct HashWords {
  const std::uint32_t* words;
  std::size_t each;
  Index place;

  THRONG_FUNCTION void operator()(Index i, Tally<std::uint64_t>& total) const {
    std::uint64_t hash = hash_with(0, place + i);
    for (std::size_t word = 0; word < each; ++word) hash = hash_with(hash, words[i * each + word]);
    total.value += hash;
  }
};

/// Sets elements of any size to zeros.
struct ClearElements {
  char* first;
  std::size_t each;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    memset(first + chunk.begin * each, 0, (chunk.end - chunk.begin) * each);
  }
};

UntypedArray::UntypedArray(const Executor& executor, std::string label, ElementType type,
                           Index size)
    : Enrolled(executor, !label.starts_with("throng::")),
      storage_(std::make_unique<Storage>(executor, std::move(label))),
      type_(type) {
  resize(size);
}

UntypedArray::~UntypedArray() = default;
UntypedArray::UntypedArray(UntypedArray&& other) noexcept = default;
UntypedArray& UntypedArray::operator=(UntypedArray&& other) noexcept = default;

void UntypedArray::reserve(Index size) {
  if (size <= capacity_) return;
  storage_->reallocate(size * type_.bytes, size_ * type_.bytes);
  capacity_ = size;
  // The library's own are written before they are read.
  if (is_enrolled())
    for_each_chunk(executor(), "throng::array::clear", chunks_of(executor(), size - size_),
                   ClearElements{static_cast<char*>(data()) + size_ * type_.bytes, type_.bytes});
}

void UntypedArray::resize(Index size) {
  if (size > capacity_) reserve(capacity_ == 0 ? size : size + min(size / 4, max_index - size));
  size_ = size;
}

void UntypedArray::resize_with_headroom(Index size) {
  if (size > capacity_) reserve(size + min(size / 4 + 16, max_index - size));
  size_ = size;
}

void UntypedArray::read(Index first, void* to, std::size_t count) const {
  storage_->read(first * type_.bytes, to, count * type_.bytes);
}

void UntypedArray::write(Index first, const void* from, std::size_t count) {
  storage_->write(first * type_.bytes, from, count * type_.bytes);
}

void UntypedArray::fill(const void* value) {
  if (constexpr std::uint64_t zero = 0;
      executor().launcher().gpu && size_ > 0 && std::memcmp(value, &zero, type_.bytes) == 0)
    return storage_->clear(size_ * type_.bytes);
  const auto fill_with = [&]<class Word>(Word word) {
    std::memcpy(&word, value, sizeof(word));
    for_each(executor(), "throng::array::fill", size_,
             Fill<Word>{View<Word>(static_cast<Word*>(data()), size_), word});
  };
  switch (type_.bytes) {
    case 1: return fill_with(std::uint8_t{});
    case 2: return fill_with(std::uint16_t{});
    case 4: return fill_with(std::uint32_t{});
    default: return fill_with(std::uint64_t{});
  }
}

std::uint64_t UntypedArray::hash(Index first, Index count, Index place) const {
  const void* start = static_cast<const char*>(data()) + first * type_.bytes;
  const auto add_up = [&](const auto& kernel) {
    return reduce<Tally<std::uint64_t>>(executor(), "throng::array::hash", count, kernel).value;
  };
  if (!type_.is_number)
    return add_up(HashWords{static_cast<const std::uint32_t*>(start), type_.bytes / 4, place});
  std::uint64_t total = 0;
  with_number_type(type_.kind, type_.bytes, [&]<class T>(T /*number*/) {
    total = add_up(HashNumbers<T>{static_cast<const T*>(start), place});
  });
  return total;
}

}  // namespace throng::detail
