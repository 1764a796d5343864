// Stands in for the live view in a build without libmicrohttpd.
#ifdef THRONG_WITHOUT_VIEW

#include "viewer.hpp"

namespace throng::detail {

void check_view_available() {
  throw InputError(
      "this build has no --view, since it has no libmicrohttpd; install that and build again, or "
      "use --frames FILE.png");
}

std::unique_ptr<LiveView> open_live_view(Session& /*session*/, Settings /*settings*/) {
  check_view_available();
  return nullptr;
}

}  // namespace throng::detail

#endif
