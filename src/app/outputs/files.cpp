#include "files.hpp"

#include <throng/io/flame.hpp>
#include <throng/io/text.hpp>

#include "distributed/files/tables.hpp"
#include "io/pictures/gif_file.hpp"
#include "io/text/text_file.hpp"
#include "listed_parts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

namespace throng {
namespace detail {

std::string extension_of(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string());
}

void require_extension(std::string_view flag, const std::string& path,
                       const std::vector<std::string>& known) {
  if (std::find(known.begin(), known.end(), extension_of(path)) != known.end()) return;
  throw InputError(fmt::format("{} {}: the extension gives the format, and must be {}", flag, path,
                               fmt::join(known, " or ")));
}

std::vector<std::string> state_formats() {
  return {".csv", ".png", ".xml", ".json", ".vtp", ".asc", ".npy", ".vti"};
}

void check_outputs(const Settings& settings) {
  const auto check = [](std::string_view flag, const std::string& path,
                        const std::vector<std::string>& known) {
    if (path.empty()) return;
    require_extension(flag, path, known);
    check_writable(path);
  };
  std::vector<std::string> formats = state_formats();
  check("--frames", settings.frames, formats);
  formats.insert(formats.end(), {".gif", ".pvd"});
  for (const std::string& path : settings.save) {
    check("--save", path, formats);
    if (extension_of(path) == ".gif") GifFile::check_available();
  }
  check("--checkpoint", settings.checkpoint, {".h5", ".hdf5"});
  check("--record", settings.record, {".toml"});
  check("--log", settings.log, {".csv"});
  check("--track", settings.track, {".csv"});
  check("--save-links", settings.save_links, {".csv"});
}

/// A model's own picture needs all its agents.
static Image picture_of(const Session& session) {
  return session.ranks().several() ? Image{} : session.model().picture();
}

void check_can_save(const Session& session, const std::string& path, bool is_final) {
  if (is_field_file(path)) return check_can_save_fields(session, path);
  const bool is_png = extension_of(path) == ".png";
  if (!is_png && extension_of(path) != ".gif") return;
  const bool draws = !session.model().window().empty();
  if (draws && !(is_png && is_final)) return;
  const Image own = picture_of(session);
  if (!draws && own.pixels.empty())
    throw InputError(fmt::format("{}: this model draws no picture; save a .csv", path));
  if (is_png && is_final) check_png_size(own.width, own.height);
}

void save_state(const Session& session, const std::string& path) {
  const Model& model = session.model();
  const std::string extension = extension_of(path);
  const char* name = session.program().about.name;
  if (is_field_file(path)) return save_fields(session, path);
  if (extension == ".png") {
    const Image own = picture_of(session);
    const Image image = own.pixels.empty() ? render(session, model.window(), 1024) : own;
    if (session.ranks().is_first()) write_png(path, image);
    return;
  }
  if (extension == ".xml" && !session.ranks().several() && !session.origin())
    return model.save_flame_xml(path, name, session.steps_done());
  const Table own = session.table();
  const TableSlices table = gather_slices(own, session.ranks());
  if (!session.ranks().is_first()) {
    table.for_each({});
  } else if (extension == ".xml") {
    write_flame_xml(path, table, name, session.steps_done());
  } else if (extension == ".json") {
    write_flame_json(path, table, name, session.steps_done());
  } else if (extension == ".vtp") {
    write_vtk(path, table);
  } else {
    write_csv(path, table);
  }
}

/// The colour of a cell, from a model's own picture.
struct PixelOfPicture {
  View<const Colour> pixels;
  THRONG_FUNCTION Colour operator()(Index cell) const { return pixels(cell); }
};

Image render(const Session& session, const Window& window, Index width, Index height,
             double slice) {
  Canvas canvas(session.executor());
  canvas.slice_at(slice);
  const Image picture = window.empty() ? picture_of(session) : Image{};
  if (picture.pixels.empty()) {
    canvas.begin(width, height, window.empty() ? Window{{0, 0}, {1, 1}} : window);
    session.model().draw(canvas);
    Image image = canvas.image();
    const auto row = [&](Index y) { return image.pixels.begin() + std::int64_t{y} * width; };
    for (Index y = 0; session.north_is_up() && y < height / 2; ++y)
      std::swap_ranges(row(y), row(y + 1), row(height - 1 - y));
    return image;
  }
  const Lattice lattice = Lattice::bounded(picture.width, picture.height);
  const Array<Colour> pixels(session.executor(), "throng::picture", picture.pixels);
  canvas.begin(width, height, window_of(lattice));
  canvas.cells(lattice, PixelOfPicture{pixels.view()});
  return canvas.image();
}

Image render(const Session& session, const Window& window, Index longer_side) {
  const Vec2d span = window.empty() ? Vec2d{1, 1} : window.high - window.low;
  const auto side = [&](double length) {
    return max(16, static_cast<Index>(std::lround(longer_side * length / max(span.x, span.y))));
  };
  return render(session, window, side(span.x), side(span.y), 0.5);
}

}  // namespace detail

}  // namespace throng
