// The state files of FLAME and FLAME GPU 1 (0.xml), and of FLAME GPU 2 (JSON).
#pragma once

#include <throng/io/table.hpp>

namespace throng {

/// Reads the agents called `type`, in all their states. Without a `type` the file must have
/// only one. Throws InputError, naming the file, the line and the variable.
Table read_flame_xml(const std::string& path, const std::vector<WantedColumn>& wanted,
                     const std::string& type = {});
/// As read_flame_xml(), for FLAME GPU 2's JSON.
Table read_flame_json(const std::string& path, const std::vector<WantedColumn>& wanted,
                      const std::string& type = {});

/// Writes the rows as agents called `type`, whole or not at all.
void write_flame_xml(const std::string& path, const Table& table, const std::string& type,
                     std::int64_t step);
/// As write_flame_xml(), for FLAME GPU 2's JSON.
void write_flame_json(const std::string& path, const Table& table, const std::string& type,
                      std::int64_t step);

}  // namespace throng
