#pragma once

#include "app/session.hpp"

namespace throng::detail {

/// Throws InputError if the build has no libmicrohttpd.
void check_view_available();

/// The server of the page, and the steps that the page asks for.
class LiveView {
 public:
  virtual ~LiveView() = default;
  virtual std::string url() const = 0;
  /// Takes a step if one is due, and answers requests for up to 50 ms. Returns false at the end.
  virtual bool serve() = 0;
  /// Writes the run's files.
  virtual void finish() = 0;
};

std::unique_ptr<LiveView> open_live_view(Session& session, Settings settings);

}  // namespace throng::detail
