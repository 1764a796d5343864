#include <throng/io/csv.hpp>
#include <throng/io/flame.hpp>

#include "measure.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>

namespace bench {
namespace {

/// Agents with an id and four floats, as boids are.
void add_reading(const std::string& extension, std::size_t rows) {
  add(fmt::format("files/read{}/{}", extension, rows), [=](Counters& counters) {
    throng::Table table;
    std::vector<throng::WantedColumn> wanted = {throng::required_column<throng::Id>("id")};
    std::vector<throng::Id> ids(rows);
    for (throng::Id id = 0; id < rows; ++id) ids[id] = id;
    table.add("id", ids);
    for (const char* name : {"x", "y", "vx", "vy"}) {
      std::vector<float> values(rows);
      for (const throng::Id id : ids)
        values[id] = 400 * throng::RandomStream(wanted.size()).draw(id).uniform();
      table.add(name, std::move(values));
      wanted.push_back(throng::required_column<float>(name));
    }
    const std::string path = std::filesystem::temp_directory_path() /
                             fmt::format("throng-bench-{}{}", getpid(), extension);
    if (extension == ".csv") {
      throng::write_csv(path, table);
    } else {
      (extension == ".xml" ? throng::write_flame_xml : throng::write_flame_json)(path, table,
                                                                                 "boid", 0);
    }
    const auto start = std::chrono::steady_clock::now();
    table = extension == ".csv" ? throng::read_csv(path, wanted)
                                : (extension == ".xml" ? throng::read_flame_xml
                                                       : throng::read_flame_json)(path, wanted, "");
    const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
    counters["megabytes_per_second"] =
        static_cast<double>(std::filesystem::file_size(path)) / 1e3 / took.count();
    std::filesystem::remove(path);
    return took.count();
  });
}

}  // namespace

void add_files() {
  for (const char* extension : {".csv", ".xml", ".json"}) {
    for (const std::size_t rows : {200000, 2000000}) add_reading(extension, rows);
  }
}

}  // namespace bench
