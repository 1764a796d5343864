#include "frames.hpp"

#include <throng/core/detail/warning.hpp>
#include <throng/io/text.hpp>

#include "files.hpp"
#include "io/tables/table_text.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

namespace throng::detail {
namespace {

std::filesystem::path numbered(std::filesystem::path path, std::int64_t step,
                               const std::string& extension, const std::string& infix = {}) {
  return path.replace_filename(
      fmt::format("{}{}_{:06}{}", path.stem().string(), infix, step, extension));
}

}  // namespace

bool Frames::is_series(const std::string& path) {
  return extension_of(path) == ".gif" || extension_of(path) == ".pvd";
}

Frames::Frames(const Session& session, const Settings& settings)
    : session_(session),
      settings_(settings),
      every_(settings.frame_every > 0      ? settings.frame_every
             : settings.steps == INT64_MAX ? 10
                                           : max<std::int64_t>(1, settings.steps / 100)),
      needs_images_(extension_of(settings.frames) == ".png") {
  for (const std::string& path : settings.save) {
    needs_images_ = needs_images_ || extension_of(path) == ".gif";
    if (extension_of(path) == ".gif" && session.ranks().is_first()) gifs_.emplace_back(path);
    if (extension_of(path) == ".pvd") collections_.push_back({path, {}});
  }
  if (needs_images_) window_ = session.model().window();
  // A resumed run goes on with the series that it began.
  for (Collection& collection : collections_) list_earlier_frames(collection);
  if (session.is_resumed() && session.steps_done() > 0 && !gifs_.empty())
    warn(fmt::format("a GIF cannot be continued, so the new one starts at step {}",
                     session.steps_done()));
  take();
}

std::int64_t Frames::interval() const {
  const bool any = needs_images_ || !collections_.empty() || !settings_.frames.empty();
  return any ? every_ : settings_.frame_every;
}

void Frames::list_earlier_frames(Collection& collection) const {
  std::set<std::int64_t> steps;
  std::ifstream old(collection.path);
  constexpr std::string_view opening = "<DataSet timestep=\"";
  for (std::string line; std::getline(old, line);) {
    if (line.starts_with(opening)) steps.insert(std::strtoll(&line[opening.size()], nullptr, 10));
  }
  for (std::int64_t step = 0; !old.is_open() && step < session_.steps_done(); step += every_)
    steps.insert(step);
  const std::vector<ScenePart> parts = scene_of(session_);
  for (const std::int64_t step : steps) {
    if (step < session_.steps_done()) list(collection, step, parts);
  }
}

void Frames::follow() {
  if (session_.steps_done() % every_ == 0) take();
}

void Frames::list(Collection& collection, std::int64_t step, const std::vector<ScenePart>& parts) {
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const auto path = numbered(collection.path, step, parts[i].extension, parts[i].infix);
    if (!std::filesystem::exists(path)) continue;
    collection.entries +=
        fmt::format("<DataSet timestep=\"{}\" file=\"{}\" part=\"{}\" name=\"{}\"/>\n", step,
                    xml_text(path.filename().string()), i, parts[i].name);
  }
}

void Frames::take() {
  const std::int64_t step = session_.steps_done();
  if (std::exchange(last_, step) == step) return;
  const std::string extension = extension_of(settings_.frames);
  const bool writes = session_.ranks().is_first();
  const Image image = needs_images_ ? render(session_, window_, settings_.frame_size) : Image{};
  for (GifFile& gif : gifs_) gif.add(image);
  if (extension == ".png") {
    if (writes) write_png(numbered(settings_.frames, step, extension), image);
  } else if (!extension.empty()) {
    save_state(session_, numbered(settings_.frames, step, extension));
  }
  for (Collection& collection : collections_) {
    const std::vector<ScenePart> parts = scene_of(session_);
    for (const ScenePart& part : parts)
      part.write(numbered(collection.path, step, part.extension, part.infix));
    if (!writes) continue;
    list(collection, step, parts);
    write_text(
        collection.path,
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\"><Collection>\n" +
            collection.entries + "</Collection></VTKFile>\n");
  }
}

void Frames::finish() {
  take();
  for (GifFile& gif : gifs_) gif.commit();
}

}  // namespace throng::detail
