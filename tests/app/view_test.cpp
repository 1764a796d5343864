#include "support/cases.hpp"
#include "support/support.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <unistd.h>

namespace throng::test {

/// A program under --view, and a client for it.
struct Viewed {
  explicit Viewed(const std::string& command)
      : process(folder, command + " --view --paused --threads 1") {
    if (!eventually([&] { return process.errors().find('\n') != std::string::npos; }))
      throw Error("no address was printed");
    const std::string line = process.errors();
    port = std::stoi(line.substr(line.find("http://127.0.0.1:") + 17));
    token = line.substr(line.find("token=") + 6, 32);
  }

  std::string send(const std::string& request) const {
    const int connection = socket(AF_INET, SOCK_STREAM, 0);
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
    std::string answer;
    if (connect(connection, reinterpret_cast<const sockaddr*>(&address), sizeof(address)) == 0) {
      ::send(connection, request.data(), request.size(), MSG_NOSIGNAL);
      char block[4096];
      for (ssize_t count = 0; (count = read(connection, block, sizeof(block))) > 0;)
        answer.append(block, count);
    }
    close(connection);
    return answer;
  }

  /// `line` is such as "POST /set?name=a&value=1".
  std::string ask(const std::string& line,
                  const std::string& headers = "Host: localhost:9\r\n") const {
    return send(fmt::format("{}{}token={} HTTP/1.1\r\nConnection: close\r\n{}\r\n", line,
                            line.find('?') == std::string::npos ? '?' : '&', token, headers));
  }

  double step() const { return Folder::Result{0, ask("GET /state"), ""}.number("step"); }

  Folder folder;
  Process process;
  int port = 0;
  std::string token;
};

TEST(View, ARunSteeredFromThePageReplaysToTheSameBits) {
  Viewed view("schelling --size 50 --json");
  view.ask("POST /set?name=threshold&value=2");
  view.ask("POST /step");
  EXPECT_EQ(view.step(), 1);
  view.ask("POST /reset");
  EXPECT_EQ(view.step(), 0);
  view.ask("POST /step");
  EXPECT_TRUE(contains(view.ask("POST /set?name=threshold&value=6"), {"200 OK", "\"value\": 6"}));
  view.ask("POST /run");
  ASSERT_TRUE(eventually([&] { return view.step() > 5; }));
  view.ask("POST /set?name=threshold&value=4");
  const double changed = view.step();
  ASSERT_TRUE(eventually([&] { return view.step() > changed + 2; }));
  view.ask("POST /stop");
  const auto watched = view.process.finish();
  EXPECT_EQ(watched.status, 0);
  EXPECT_EQ(view.folder.run("schelling --json --config schelling-replay-1.toml").json("state_hash"),
            watched.json("state_hash"));
  EXPECT_NE(
      view.folder.run("schelling --json --size 50 --threshold 2 --steps " + watched.json("steps"))
          .json("state_hash"),
      watched.json("state_hash"));
}

TEST(View, OnlyTheHolderOfTheTokenOnThisMachineGetsIn) {
  Viewed view("schelling --size 20");
  EXPECT_TRUE(contains(view.ask("GET /"), {"200 OK", "<canvas", "frame-ancestors 'none'"}));
  EXPECT_TRUE(contains(
      view.send("POST /step HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n"), {" 403 "}));
  for (const char* headers : {"Host: example.test\r\n", "Host: localhost.example.test:9\r\n",
                              "Host: localhost:9\r\nOrigin: http://localhost:8\r\n",
                              "Host: localhost:9\r\nOrigin: null\r\n"}) {
    EXPECT_TRUE(contains(view.ask("POST /step", headers), {" 403 "})) << headers;
  }
  EXPECT_TRUE(contains(view.ask("POST /step", "Host: localhost\r\nContent-Length: 999999999\r\n"),
                       {" 413 "}));
  EXPECT_FALSE(
      contains(view.ask("POST /step", "Host: localhost\r\nX: " + std::string(100000, 'x') + "\r\n"),
               {" 200 "}));
  EXPECT_TRUE(contains(view.ask("GET /step"), {" 404 "}));
  for (const char* line :
       {"POST /set?name=threshold&value=10", "POST /set?name=threshold&value=nan",
        "POST /set?name=threshold&value=2.5", "POST /set?name=size&value=5", "POST /limit?value=-1",
        "GET /frame?width=99999&height=9",
        "GET /frame?width=9&height=9&left=1&right=1&top=0&bottom=1"}) {
    EXPECT_TRUE(contains(view.ask(line), {" 400 "})) << line;
  }
  const std::string token = std::exchange(view.token, std::string(32, '0'));
  EXPECT_TRUE(contains(view.ask("POST /step"), {" 403 "}));
  view.token = token;
  EXPECT_EQ(view.step(), 0);
  EXPECT_TRUE(contains(view.folder.run(fmt::format("schelling --view --port {}", view.port)).err,
                       {"--port", "in use"}));
  EXPECT_EQ(view.process.finish(SIGINT).status, 0);
}

TEST(View, AClickFindsTheNearestAgentAlsoWhereNorthIsUp) {
  Viewed plain("axelrod --agents 9");
  EXPECT_TRUE(
      contains(plain.ask("GET /agent?x=1.2&y=1.9&reach=0.5"), {R"(["id", "7"])", "culture_4"}));
  EXPECT_TRUE(contains(plain.ask("GET /agent?x=1.5&y=1.5&reach=0.1"), {R"("fields": [])"}));
  EXPECT_TRUE(contains(plain.ask("GET /agent?x=a&y=1&reach=1"), {" 400 "}));

  const Folder files;
  const std::string map = files.write(
      "m.asc", "ncols 2\nnrows 2\nxllcorner 500000\nyllcorner 900\ncellsize 10\n0 2\n0 0\n");
  Viewed mapped(fmt::format("crowd --map {} --load {}", map,
                            files.write("a.csv", "id,x,y\n4,500003,915\n5,500003,904\n")));
  EXPECT_TRUE(contains(mapped.ask("GET /state"), {R"("window": [0, -20, 20, -0])"}));
  EXPECT_TRUE(contains(mapped.ask("GET /agent?x=3&y=-14&reach=3"),
                       {R"(["id", "4"], ["x", "500003"], ["y", "915"])"}));
}

TEST(View, ShowsAnyPlaneOfAFieldWithThreeDimensions) {
  const Viewed view("tumour --radius 60 --margin 40");
  EXPECT_TRUE(contains(view.ask("GET /state"), {"\"planes\": 10,"}));
  const auto plane = [&](const std::string& slice) {
    return view.ask("GET /frame?width=80&height=80" + slice);
  };
  EXPECT_EQ(plane("&slice=0.55"), plane(""));
  EXPECT_NE(plane("&slice=0.35"), plane(""));
  // No cell is in the outermost planes, and the bath is still even.
  EXPECT_EQ(plane("&slice=0"), plane("&slice=1"));
  EXPECT_NE(plane("&slice=0"), plane(""));
  EXPECT_TRUE(contains(plane("&slice=1.5"), {" 400 "}));
}

TEST(View, EveryModelHasFramesAndTheSameBitsWhenWatchedAndMostHaveSliders) {
  std::string without_sliders;
  for (const SmallRun& each : small_runs()) {
    Viewed view(each.command() + "--steps 6");
    const std::string first = view.ask("GET /frame?width=200&height=100");
    view.ask("POST /step");
    view.ask("POST /step");
    const std::string second = view.ask("GET /frame?width=200&height=100");
    EXPECT_NE(first.substr(first.find("\x89PNG")), second.substr(second.find("\x89PNG")))
        << each.model;
    EXPECT_TRUE(
        contains(view.ask("GET /frame?width=50&height=50&left=1&right=1.0001&top=1&bottom=1.0001"),
                 {"\x89PNG"}));
    if (view.ask("POST /run").find("\"sliders\": [{") == std::string::npos)
      without_sliders += each.model + " ";
    EXPECT_EQ(view.process.finish().json("state_hash"),
              view.folder.run(each.command() + "--steps 6").json("state_hash"));
  }
  EXPECT_EQ(without_sliders, "ants crowd life wealth ");
}

}  // namespace throng::test
