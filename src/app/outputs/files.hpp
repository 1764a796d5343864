// Which format a file's name stands for.
#pragma once

#include "app/session.hpp"

namespace throng::detail {

/// In lower case, with its dot.
std::string extension_of(const std::string& path);

void require_extension(std::string_view flag, const std::string& path,
                       const std::vector<std::string>& known);

/// The extensions that save_state() takes.
std::vector<std::string> state_formats();

/// Both throw InputError now for what would fail only after the run.
void check_outputs(const Settings& settings);
void check_can_save(const Session& session, const std::string& path, bool is_final);

/// The present state, in the format of the extension.
void save_state(const Session& session, const std::string& path);

/// The model's draw() of `window`, or without a window its picture(), fitted into that size.
/// `slice` is as for Canvas::slice_at().
Image render(const Session& session, const Window& window, Index width, Index height, double slice);
/// As high and wide as the window needs.
Image render(const Session& session, const Window& window, Index longer_side);

}  // namespace throng::detail
