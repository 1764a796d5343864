#include "text_file.hpp"

#include <throng/core/error.hpp>

#include "input_record.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <sys/stat.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <utility>

namespace throng::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

/// The name that iconv has for a wide encoding, from its mark or from the zeros in ASCII letters.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 4) return nullptr;
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) return "UTF-16BE";
  return nullptr;
}

void unify_line_ends(std::string& text) {
  std::size_t to = text.find('\r');
  if (to == std::string::npos) return;
  for (std::size_t from = to; from < text.size(); ++from) {
    const bool is_return = text[from] == '\r';
    if (!is_return || text[from + 1] != '\n') text[to++] = is_return ? '\n' : text[from];
  }
  text.resize(to);
}

/// Decodes a text block by block. The first must have the first four bytes.
class TextDecoder {
 public:
  explicit TextDecoder(std::string name) : name_(std::move(name)) {}

  std::string decode(std::string bytes, bool last) {
    const bool first = std::exchange(first_, false);
    if (first) open(wide_encoding(bytes));
    std::string text = converter_ ? to_utf8(bytes, last) : std::move(bytes);
    while (first && text.starts_with(utf8_mark)) text.erase(0, utf8_mark.size());
    text.insert(0, std::exchange(undecided_, {}));
    // What these mean depends on what follows. The second is the end-of-file mark of DOS.
    if (!last && (text.ends_with('\r') || text.ends_with('\x1A'))) undecided_ = text.back();
    if (!undecided_.empty() || text.ends_with('\x1A')) text.pop_back();
    if (text.find('\0') != std::string::npos)
      throw InputError(
          fmt::format("{}: this is not a text file; export or unpack it first", name_));
    unify_line_ends(text);
    return text;
  }

 private:
  void open(const char* encoding) {
    if (encoding == nullptr) return;
    encoding_ = encoding;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
      throw InputError(
          fmt::format("{}: this system cannot decode {}; save it as UTF-8", name_, encoding));
    }
    converter_.reset(converter, iconv_close);
  }

  std::string to_utf8(const std::string& bytes, bool last) {
    unread_ += bytes;
    std::string text(unread_.size() / 2 * 3 + 4, '\0');
    char* from = unread_.data();
    char* to = text.data();
    std::size_t left = unread_.size();
    std::size_t room = text.size();
    iconv(converter_.get(), &from, &left, &to, &room);
    converted_ += unread_.size() - left;
    if (left > (last ? 0 : 3)) {
      throw InputError(fmt::format("{}: it starts as {}, but is cut off or damaged at byte {}",
                                   name_, encoding_, converted_));
    }
    unread_.erase(0, unread_.size() - left);
    text.resize(text.size() - room);
    return text;
  }

  std::string name_, encoding_, unread_, undecided_;
  std::shared_ptr<void> converter_;
  std::size_t converted_ = 0;
  bool first_ = true;
};

InputError unreadable(const std::string& path, std::string_view cause) {
  return InputError{fmt::format("cannot read {}: {}", path, cause)};
}

using TakeBlock = std::function<void(std::string_view)>;

void read_byte_blocks(const std::string& path, const TakeBlock& take) {
  // zlib passes on as it is whatever is not gzipped.
  const auto close = [](gzFile open) { gzclose(open); };
  const std::unique_ptr<gzFile_s, decltype(close)> file(gzopen(path.c_str(), "rb"));
  if (!file) throw unreadable(path, std::strerror(errno));
  note_input(path);
  std::array<char, 65536> block{};
  for (int count = 1; count > 0;) {
    count = gzread(file.get(), block.data(), block.size());
    // After every read, since newer zlibs forget at the next one that the file was cut off.
    int failure = Z_OK;
    gzerror(file.get(), &failure);
    if (failure == Z_ERRNO) throw unreadable(path, std::strerror(errno));
    if (failure != Z_OK) throw unreadable(path, "it starts as gzip, but is cut off or damaged");
    if (count > 0) take({block.data(), static_cast<std::size_t>(count)});
  }
}

std::string joined_blocks(const std::string& path,
                          void (*read)(const std::string&, const TakeBlock&)) {
  const auto check = [&](std::size_t size) {
    if (size > UINT32_MAX) throw unreadable(path, "it is over the limit of 4 GiB");
    return size;
  };
  std::string text;
  if (struct stat status{}; stat(path.c_str(), &status) == 0) text.reserve(check(status.st_size));
  read(path, [&](std::string_view block) {
    check(text.size() + block.size());
    text += block;
  });
  return text;
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& name) {
  return TextDecoder(name).decode(std::move(bytes), true);
}

void read_text_blocks(const std::string& path, const TakeBlock& take) {
  TextDecoder decoder(path);
  read_byte_blocks(
      path, [&](std::string_view block) { take(decoder.decode(std::string(block), false)); });
  take(decoder.decode({}, true));
}

std::string read_bytes(const std::string& path) { return joined_blocks(path, read_byte_blocks); }

std::string read_text(const std::string& path) { return joined_blocks(path, read_text_blocks); }

std::string_view trimmed(std::string_view text) {
  const auto plain = [](char letter) { return letter > ' ' && letter < '\x7F'; };
  constexpr std::array blanks = {
      " "sv, "\t"sv, "\n"sv, "\xC2\xA0"sv, "\xE2\x80\x8B"sv, "\xE2\x80\xAF"sv, utf8_mark};
  for (std::size_t before = 0; !text.empty() && before != text.size();) {
    if (plain(text.front()) && plain(text.back())) break;
    before = text.size();
    for (const std::string_view blank : blanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

bool is_identifier(std::string_view text) {
  const auto digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  const auto plain = [&](char letter) {
    return digit(letter) || letter == '_' || ((letter | 32) >= 'a' && (letter | 32) <= 'z');
  };
  return !text.empty() && !digit(text[0]) && std::all_of(text.begin(), text.end(), plain);
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t most = 60;
  std::string shown;
  for (const char letter : text.substr(0, most)) {
    const bool printable = letter >= ' ' && letter < '\x7F';
    shown += printable ? std::string(1, letter)
                       : fmt::format("\\x{:02X}", static_cast<unsigned char>(letter));
  }
  return text.size() > most ? shown + "..." : shown;
}

}  // namespace throng::detail
