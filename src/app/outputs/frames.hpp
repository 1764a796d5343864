#pragma once

#include "app/session.hpp"
#include "io/pictures/gif_file.hpp"
#include "scene.hpp"

#include <list>

namespace throng::detail {

/// The outputs that show a whole run: --frames, and --save as .gif or .pvd.
class Frames {
 public:
  Frames(const Session& session, const Settings& settings);

  static bool is_series(const std::string& path);

  /// The steps between frames, for a checkpoint; 0 if this run and those before it had none.
  std::int64_t interval() const;

  /// Takes a frame if one is due.
  void follow();
  /// Takes the last frame, and completes the files.
  void finish();

 private:
  struct Collection {
    std::string path, entries;
  };

  void take();
  static void list(Collection& collection, std::int64_t step, const std::vector<ScenePart>& parts);
  void list_earlier_frames(Collection& collection) const;

  const Session& session_;
  const Settings& settings_;
  std::int64_t every_, last_ = -1;
  bool needs_images_;
  /// It stays as at the start, so that the picture does not jump.
  Window window_;
  std::list<GifFile> gifs_;
  std::vector<Collection> collections_;
};

}  // namespace throng::detail
