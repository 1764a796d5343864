// What a pass that reads messages needs when their senders are on other ranks.
#pragma once

#include <throng/core/key_index.hpp>
#include <throng/lattices/lattice.hpp>

#include <memory>
#include <string>

namespace throng::detail {

class MessageList;

/// Copies a list's messages to the ranks of their readers. Each function returns a list with those
/// that this rank's readers need, valid until the next call. With one rank that is the list itself.
class MessageRouter {
 public:
  explicit MessageRouter(MessageList& list) : list_(&list) {}

  MessageList& for_all();

  /// For readers on a lattice, who look `reach` cells far.
  MessageList& for_cells(const AnyLattice& lattice, Index reach, const std::string& pass);

  /// For `readers` who each want the messages with the key key_of(row).
  template <class KeyOf>
  MessageList& for_keys(Index readers, const KeyOf& key_of) {
    KeyIndex* wanted = wanted_keys();
    if (wanted == nullptr) return *list_;
    wanted->sort(readers, key_of);
    return fetch_wanted();
  }

 private:
  struct Buffers;

  /// Both are null with one rank.
  Buffers* buffers();
  KeyIndex* wanted_keys();
  MessageList& fetch_wanted();

  MessageList* list_;
  std::shared_ptr<Buffers> buffers_;
};

}  // namespace throng::detail
