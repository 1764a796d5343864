// One frame of a .pvd file: the agents, their links and the fields, in the same coordinates.
#pragma once

#include "app/session.hpp"

namespace throng::detail {

/// One of the files of a frame.
struct ScenePart {
  /// What ParaView calls it.
  std::string name;
  /// What follows the collection's own name in the file's, before the step.
  std::string infix;
  std::string extension;
  /// All ranks call it.
  std::function<void(const std::string& path)> write;
};

/// Valid until the next step.
std::vector<ScenePart> scene_of(const Session& session);

}  // namespace throng::detail
