#pragma once

#include <throng/messages/detail/message_list.hpp>

#include "migration.hpp"

namespace throng::detail {

/// Copies a list's messages to the ranks of their readers. Each call fills the same inbox anew.
class PostOffice {
 public:
  PostOffice(const Simulation& simulation, ColumnStore& messages);

  Mailbag& copy_to_all();
  Mailbag& copy_to_bands(const Lattice& lattice, Index reach);
  /// Nobody knows where a key's readers are, so they and its messages meet at the key's hub.
  Mailbag& copy_on_request(const View<const std::uint32_t>& sorted_keys);

 private:
  template <class Route>
  Mailbag& copy(const Route& route);

  ColumnStore& messages_;
  ColumnStore copies_;
  Mailbag inbox_;
  Migration migration_;
  Courier requests_;
  Directory requested_;
};

}  // namespace throng::detail
