#pragma once

#include "app/session.hpp"

#include <cstdio>

namespace throng::detail {

/// A row for each followed agent, every so many steps. The file can be far larger than memory, so
/// it grows in place. Only the first rank writes.
class TrackLog {
 public:
  /// A resumed run keeps the rows that the file has before its step. Throws InputError if they are
  /// not those that its checkpoint knows.
  TrackLog(const Session& session, const Settings& settings);

  /// If it fails, it throws on all ranks, and the file ends with the step before.
  void follow();
  /// Puts the rows so far on the disk.
  void publish();
  const TrackMark& mark() const { return before_step_; }

 private:
  void open(const std::string& header, bool has_rows);
  void keep_earlier_rows(std::istream& old, const std::string& header, bool has_rows);
  Table followed() const;
  void note(std::string_view text);
  void write(std::string_view text);

  const Session& session_;
  const Settings& settings_;
  /// Ranges with both ends, or nothing for all agents.
  std::vector<std::pair<Id, Id>> ids_;
  TrackMark written_, before_step_;
  /// The errno of a write that has failed.
  int failure_ = 0;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
};

}  // namespace throng::detail
