#pragma once

#include "app/session.hpp"

#include <cstdio>

namespace throng::detail {

/// A row for each followed agent, every so many steps. The file can be far larger than memory, so
/// it grows in place. Only the first rank writes.
class TrackLog {
 public:
  /// A resumed run keeps the rows that the file has up to its step.
  TrackLog(const Session& session, const Settings& settings);

  void follow();
  /// Puts the rows so far on the disk.
  void publish();

 private:
  /// Returns whether the file has the present step.
  bool open(const std::string& header);
  Table followed() const;
  void write(std::string_view text);

  const Session& session_;
  const Settings& settings_;
  /// Ranges with both ends, or nothing for all agents.
  std::vector<std::pair<Id, Id>> ids_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
};

}  // namespace throng::detail
