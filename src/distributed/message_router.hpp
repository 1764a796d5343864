#pragma once

#include <throng/messages/detail/message_list.hpp>

#include "migration.hpp"

namespace throng::detail {

/// Copies a list's messages to the ranks of their readers. Each call fills the same list anew.
class MessageRouter {
 public:
  MessageRouter(const Simulation& simulation, ColumnStore& messages);

  MessageList& copy_to_all();
  MessageList& copy_to_bands(const Lattice& lattice, Index reach);
  /// Nobody knows where a key's readers are, so they and its messages meet at the key's owner.
  MessageList& copy_on_request(const View<const std::uint32_t>& sorted_keys);

 private:
  template <class Route>
  MessageList& copy(const Route& route);

  ColumnStore& messages_;
  ColumnStore copies_;
  MessageList received_;
  Migration migration_;
  Distributor requests_;
  KeyIndex requested_;
};

}  // namespace throng::detail
