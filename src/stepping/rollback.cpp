#include <throng/stepping/rollback.hpp>

#include <throng/core/error.hpp>

#include "agents/row_copies.hpp"

namespace throng {
namespace detail {

/// Copies elements of any size.
struct CopyElements {
  const char* from;
  char* to;
  std::size_t each;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    memcpy(to + chunk.begin * each, from + chunk.begin * each, (chunk.end - chunk.begin) * each);
  }
};

namespace {

void copy_elements(const Executor& executor, Index count, const CopyElements& copy) {
  for_each_chunk(executor, "throng::rollback::copy", chunks_of(executor, count), copy);
}

/// The old copy goes first, since memory may be short.
char* room_for(Storage& memory, std::size_t bytes, std::size_t bytes_with_headroom) {
  if (bytes > memory.bytes()) {
    memory.reallocate(0, 0);
    memory.reallocate(bytes_with_headroom, 0);
  }
  return static_cast<char*>(memory.data());
}

/// Columns stay aligned at any stride that is a multiple of 64.
ColumnBlock block_for(const ColumnStore& store, Index rows, Storage& memory) {
  const auto stride = [](std::int64_t count) { return (count + 63) / 64 * 64; };
  const std::size_t bytes = stride(rows) * store.row_bytes();
  char* first = room_for(memory, bytes, stride(store.capacity()) * store.row_bytes());
  return {View<char>(first, bytes), stride(rows)};
}

}  // namespace

bool RollbackCore::cover_parts(const std::vector<StatePart>& parts) {
  // A new object may lie where one that is gone did.
  std::erase_if(copies_, std::mem_fn(&Copy::is_gone));
  const std::size_t before = copies_.size();
  for (const StatePart& part : parts) cover_part(part);
  return copies_.size() > before;
}

void RollbackCore::cover_part(const StatePart& part) {
  const auto is_part = [&](const Copy& copy) { return copy.part.is(part); };
  if (std::any_of(copies_.begin(), copies_.end(), is_part)) return;
  copies_.push_back({part, std::make_unique<Storage>(*simulation_, "throng::rollback::last_step"),
                     std::vector<char>(part.value_type.bytes)});
  for (Enrolled* object : simulation_->executor().enrolled()) {
    if (object->state_part().is(part)) copies_.back().serial_number = object->serial_number();
  }
}

bool RollbackCore::Copy::is_gone() const {
  const std::vector<Enrolled*>& all = memory->executor().enrolled();
  return serial_number != 0 && std::none_of(all.begin(), all.end(), [&](const Enrolled* object) {
           return object->serial_number() == serial_number;
         });
}

void RollbackCore::attempt(const std::function<void()>& change) {
  std::erase_if(copies_, std::mem_fn(&Copy::is_gone));
  std::size_t saved = 0;
  try {
    for (; saved < copies_.size(); ++saved) copies_[saved].save();
    change();
  } catch (...) {
    for (std::size_t i = 0; i < saved; ++i) {
      if (!copies_[i].is_gone()) copies_[i].restore();
    }
    throw;
  }
}

void RollbackCore::Copy::save() {
  if (part.agents != nullptr) {
    const ColumnStore& store = *part.agents;
    size = store.size();
    next_id = store.next_id();
    gather_rows(store, size, store.front(), {}, block_for(store, size, *memory));
  } else if (part.array != nullptr) {
    size = part.array->size();
    const std::size_t bytes = size * part.array->type().bytes;
    char* copy = room_for(*memory, bytes, memory->bytes() == 0 ? bytes : bytes + bytes / 4);
    copy_elements(memory->executor(), size,
                  {static_cast<const char*>(part.array->data()), copy, part.array->type().bytes});
  } else {
    std::memcpy(value.data(), part.value, value.size());
  }
}

void RollbackCore::Copy::restore() {
  if (part.agents != nullptr) {
    ColumnStore& store = *part.agents;
    store.drop_back();
    store.resize(size);
    store.set_next_id(next_id);
    gather_rows(store, size, block_for(store, size, *memory), {}, store.front());
  } else if (part.array != nullptr) {
    part.array->resize(size);
    copy_elements(memory->executor(), size,
                  {static_cast<const char*>(memory->data()), static_cast<char*>(part.array->data()),
                   part.array->type().bytes});
  } else {
    std::memcpy(part.value, value.data(), value.size());
  }
  // What is freed here leaves room to save the state.
  memory->executor().fence();
  memory->reallocate(0, 0);
}

}  // namespace detail

void Rollback::step(const std::function<void()>& passes) {
  const detail::Ranks& ranks = simulation_->executor().ranks();
  const detail::StepClock before = simulation_->clock();
  simulation_->set_driven();
  try {
    attempt([&] {
      simulation_->begin_step();
      passes();
      ranks.agree_on_step();
    });
  } catch (...) {
    simulation_->turn_back(before);
    ranks.abandon_step(std::current_exception());
  }
}

}  // namespace throng
