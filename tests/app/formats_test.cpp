#include "support/cases.hpp"
#include "support/support.hpp"

#ifndef THRONG_WITHOUT_GIF
#include <gif_lib.h>
#endif

#include <cstring>

namespace throng::test {

TEST(Formats, EveryModelsAgentsComeBackFromEveryFormat) {
  for (const SmallRun& each : small_runs()) {
    const Folder folder;
    ASSERT_EQ(
        folder
            .run(each.command() +
                 "--steps 5 --save a.csv --save a.xml --save a.json --save a.png --save a.vtp")
            .status,
        0);
    for (const char* file : {"a.csv", "a.xml", "a.json"}) {
      // A name of its own, so that no round passes with what an earlier one has left.
      const std::string copy = fmt::format("{}.csv", file);
      const auto result =
          folder.run(fmt::format("{}--steps 0 --save {} --load {}", each.command(), copy, file));
      ASSERT_EQ(result.status, 0) << each.model << " " << file << result.err;
      EXPECT_EQ(folder.read(copy), folder.read("a.csv")) << each.model << " " << file;
    }
  }
}

#ifndef THRONG_WITHOUT_GIF
TEST(Formats, ARunBecomesAnAnimationAndSeries) {
  const Folder folder;
  ASSERT_EQ(folder
                .run("schelling --size 16 --steps 5 --frame-every 2 --frame-size 32 --save run.gif "
                     "--save run.pvd --frames f.png")
                .status,
            0);
  EXPECT_EQ(folder.names(),
            (std::vector<std::string>{"f_000000.png", "f_000002.png", "f_000004.png",
                                      "f_000005.png", "run.gif", "run.pvd", "run_000000.vtp",
                                      "run_000002.vtp", "run_000004.vtp", "run_000005.vtp",
                                      "run_city_000000.vti", "run_city_000002.vti",
                                      "run_city_000004.vti", "run_city_000005.vti"}));
  EXPECT_TRUE(contains(folder.read("run.pvd"), {R"(timestep="5" file="run_000005.vtp")"}));

  GifFileType* gif = DGifOpenFileName(folder.path("run.gif").c_str(), nullptr);
  ASSERT_EQ(DGifSlurp(gif), GIF_OK);
  EXPECT_EQ(gif->ImageCount, 4);
  const SavedImage& last = gif->SavedImages[3];
  const auto is_blue = [&](GifByteType pixel) {
    return last.ImageDesc.ColorMap->Colors[pixel].Blue == 178;
  };
  EXPECT_EQ(std::count_if(last.RasterBits, last.RasterBits + 1024, is_blue), 4 * 102);
  DGifCloseFile(gif, nullptr);
}
#endif

TEST(Formats, VtkPointsAreWhereTheAgentsAre) {
  const Folder folder;
  folder.write("a.csv", "x,y,z\n1,2,3\n4,5,6.5\n");
  folder.run("circles --steps 0 --load a.csv --save a.vtp");
  const std::string file = folder.read("a.vtp");
  double points[6] = {};
  std::memcpy(points, &file.at(file.find("\"raw\">_") + 7 + sizeof(std::uint64_t)), sizeof(points));
  EXPECT_EQ(std::vector(points, points + 6), (std::vector<double>{1, 2, 3, 4, 5, 6.5}));
}

TEST(Formats, AnUnwritablePathFailsBeforeTheRun) {
  for (const char* flags : {"--save no/a.gif", "--save no/a.pvd", "--frames no/a.png",
                            "--checkpoint no/a.h5", "--record no/a.toml"}) {
    const auto result = Folder().run(std::string("boids --steps 1000000000 ") + flags);
    EXPECT_EQ(result.status, 2);
    EXPECT_TRUE(contains(result.err, {"cannot write no/a"}));
  }
}

}  // namespace throng::test
