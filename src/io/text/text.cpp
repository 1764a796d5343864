#include <throng/io/text.hpp>

#include "input_record.hpp"
#include "output_file.hpp"
#include "text_file.hpp"

namespace throng {

void write_text(const std::string& path, std::string_view text) {
  detail::OutputFile file(path);
  file.write(text);
  file.commit();
}

void check_writable(const std::string& path) {
  detail::note_output(path);
  const detail::OutputFile trial(path);
}

std::string printable(std::string_view text) { return detail::excerpt(text); }

}  // namespace throng
