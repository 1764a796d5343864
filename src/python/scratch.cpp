#include <throng/python/lists.hpp>

#include <new>

namespace throng::detail {

char* more_scratch(std::size_t& bytes, bool is_first) {
  struct Block {
    std::unique_ptr<char[]> memory;
    std::size_t bytes = 0;
  };
  constexpr std::size_t most_in_turn = std::size_t{1} << 30;
  thread_local std::vector<Block> blocks;
  thread_local std::size_t taken = 0, given = 0;
  if (is_first) taken = given = 0;
  if (given + bytes > most_in_turn) return nullptr;
  if (taken == blocks.size()) blocks.emplace_back();
  Block& block = blocks[taken];
  if (const auto wanted = max<std::size_t>(bytes, 1 << 16); block.bytes < wanted) {
    block.memory.reset(new (std::nothrow) char[wanted]);
    block.bytes = block.memory ? wanted : 0;
  }
  ++taken;
  given += bytes = block.bytes;
  return block.memory.get();
}

}  // namespace throng::detail
