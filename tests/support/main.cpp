#include <throng/core/executor.hpp>

#include <gtest/gtest.h>

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const throng::Runtime runtime(7);
  return RUN_ALL_TESTS();
}
