#include <throng/core/fixed.hpp>
#include <throng/core/vec.hpp>

#include <support/support.hpp>

#include <bit>

namespace throng::test {

template <class T>
class Math : public testing::Test {
 protected:
  /// The largest error, in units in the last place, against the C library's long double.
  template <class Ours, class Exact>
  double worst_error(Ours ours, Exact exact, double low, double high) {
    Dice dice(3);
    long double worst = 0;
    for (int i = 0; i < 100000; ++i) {
      const auto x = static_cast<T>(dice.real(low, high));
      const long double right = exact(x);
      const T size = std::abs(static_cast<T>(right));
      const long double error = std::abs(ours(x) - right) / (std::nextafter(size, infinity) - size);
      if (!(error <= worst)) worst = error;
      if (std::isnan(worst)) break;
    }
    return static_cast<double>(worst);
  }

  static constexpr T infinity = std::numeric_limits<T>::infinity();
};

using Reals = testing::Types<float, double>;
TYPED_TEST_SUITE(Math, Reals);

TYPED_TEST(Math, StaysWithinItsStatedError) {
  using T = TypeParam;
  using L = long double;
  for (const double range : {1e-3, 4.0, 1e4}) {
    EXPECT_LT(this->worst_error([](T x) { return math::sin(x); }, [](L x) { return std::sin(x); },
                                -range, range),
              3);
    EXPECT_LT(this->worst_error([](T x) { return math::cos(x); }, [](L x) { return std::cos(x); },
                                -range, range),
              3);
    EXPECT_LT(this->worst_error([](T x) { return math::tan(x); }, [](L x) { return std::tan(x); },
                                -range, range),
              5);
    EXPECT_LT(this->worst_error([](T x) { return math::atan(x); }, [](L x) { return std::atan(x); },
                                -range, range),
              3);
  }
  const double top = std::log(std::numeric_limits<T>::max()) - 0.01;
  const double tiny = std::numeric_limits<T>::min();
  EXPECT_LT(this->worst_error([](T x) { return math::exp(x); }, [](L x) { return std::exp(x); },
                              -top - 20, top),
            1.5);
  for (const double high : {tiny, 2.0, 1e30}) {
    EXPECT_LT(this->worst_error([](T x) { return math::log(x); }, [](L x) { return std::log(x); },
                                high / 100, high),
              1.5);
  }
  EXPECT_LT(
      this->worst_error([](T x) { return math::asin(x); }, [](L x) { return std::asin(x); }, -1, 1),
      5);
  EXPECT_LT(
      this->worst_error([](T x) { return math::acos(x); }, [](L x) { return std::acos(x); }, -1, 1),
      5);
  EXPECT_LT(this->worst_error([](T x) { return math::atan2(x, T(-0.75)); },
                              [](L x) { return std::atan2(x, -0.75L); }, -3, 3),
            3);
  EXPECT_LT(this->worst_error([](T x) { return math::pow(x, T(2.5)); },
                              [](L x) { return std::pow(x, 2.5L); }, 0.01, 100),
            sizeof(T) == 4 ? 1 : 25);
}

TYPED_TEST(Math, IsAccurateNearZeroToo) {
  using T = TypeParam;
  using L = long double;
  for (const double range : {1e-20, 1e-3, 0.99, 8.0, 80.0}) {
    EXPECT_LT(this->worst_error([](T x) { return math::expm1(x); },
                                [](L x) { return std::expm1(x); }, -range, range),
              3);
    EXPECT_LT(this->worst_error([](T x) { return math::log1p(x); },
                                [](L x) { return std::log1p(x); }, -min(range, 1.0), range),
              2);
    EXPECT_LT(this->worst_error([](T x) { return math::tanh(x); }, [](L x) { return std::tanh(x); },
                                -range, range),
              4);
    EXPECT_LT(this->worst_error([](T x) { return math::erf(x); }, [](L x) { return std::erf(x); },
                                -range, range),
              2);
  }
}

TYPED_TEST(Math, RoundsAsTheCLibraryDoes) {
  using T = TypeParam;
  for (const T whole : {T(0), T(1), T(2), T(8388607), 1 / std::numeric_limits<T>::epsilon() + 1}) {
    const T half = whole + T(0.5);
    for (const T size :
         {whole, std::nextafter(half, T(0)), half, std::nextafter(half, this->infinity)}) {
      for (const T x : {size, -size}) {
        EXPECT_EQ(math::round(x), std::round(x));
        EXPECT_EQ(std::signbit(math::round(x)), std::signbit(x));
        EXPECT_EQ(math::ceil(x), -std::floor(-x));
      }
    }
  }
}

TYPED_TEST(Math, TreatsSpecialValuesAsTheCLibraryDoes) {
  using T = TypeParam;
  const T huge = this->infinity;
  const auto same = [](T ours, T right) {
    return std::isnan(right) ? std::isnan(ours) : ours == right;
  };
  for (const T x : {T(0), huge, -huge, T(NAN)}) {
    EXPECT_TRUE(same(math::sin(x), std::sin(x))) << x;
    EXPECT_TRUE(same(math::exp(x), std::exp(x))) << x;
    EXPECT_TRUE(same(math::log(x), std::log(x))) << x;
    for (const T y : {T(0), -T(0), huge, -huge})
      EXPECT_TRUE(same(math::atan2(y, x), std::atan2(y, x))) << y << ' ' << x;
  }
  const T most = std::numeric_limits<T>::max();
  for (const T x : {T(0), huge, -huge, T(NAN), most, -most}) {
    EXPECT_TRUE(same(math::expm1(x), std::expm1(x))) << x;
    EXPECT_TRUE(same(math::log1p(x), std::log1p(x))) << x;
    EXPECT_TRUE(same(math::tanh(x), std::tanh(x))) << x;
    EXPECT_TRUE(same(math::erf(x), std::erf(x))) << x;
    EXPECT_TRUE(same(math::round(x), std::round(x))) << x;
  }
  EXPECT_EQ(math::log1p(T(-1)), -huge);
  EXPECT_EQ(math::cos(T(0)), 1);
  EXPECT_EQ(math::log(T(1)), 0);
  EXPECT_EQ(math::pow(T(0), T(0)), 1);
  EXPECT_EQ(math::pow(T(0), T(2)), 0);
  EXPECT_TRUE(std::isnan(math::sin(T(1e20))));
}

TYPED_TEST(Math, FixedPointRoundsATermWithinItsStatedError) {
  using T = TypeParam;
  Dice dice(4);
  for (int i = 0; i < 20000; ++i) {
    const auto bound = static_cast<T>(i % 4 == 0 ? std::exp2(dice.between(-60, 60))
                                                 : std::exp2(dice.real(-60, 60)));
    const detail::FixedPoint<T> fixed(bound, "test");
    for (const T term : {bound, -bound, static_cast<T>(dice.real(-1, 1)) * bound}) {
      ASSERT_TRUE(fixed.admits(term));
      ASSERT_NEAR(fixed.decode(static_cast<double>(fixed.encode(term))), term,
                  bound * (sizeof(T) == 4 ? 0x1p-22 : 0x1p-51));
    }
    ASSERT_FALSE(fixed.admits(std::nextafter(bound, this->infinity)));
    ASSERT_FALSE(fixed.admits(NAN));
  }
  EXPECT_TRUE(
      contains(message_of([] { return detail::FixedPoint<T>(0, "drag"); }), {"drag", "bound"}));
}

TEST(Conversion, GivesTheNearestDoubleOfAnyInteger) {
  Dice dice(3);
  std::vector<std::int64_t> values = {
      0, 1, -1, INT64_MIN, INT64_MAX, (INT64_C(1) << 53) + 1, -(INT64_C(1) << 53) - 3};
  for (int i = 0; i < 100000; ++i)
    values.push_back(static_cast<std::int64_t>(dice.bits()) >> i % 64);
  for (const std::int64_t value : values)
    ASSERT_EQ(std::bit_cast<std::uint64_t>(detail::to_double(value)),
              std::bit_cast<std::uint64_t>(static_cast<double>(value)))
        << value;
}

TEST(Vec, DoesArithmetic) {
  const Vec3f a{1, 2, 2};
  EXPECT_TRUE(2 * a - Vec3f({1, 1, 1}) == Vec3f({1, 3, 3}));
  EXPECT_FALSE(a == -a);
  EXPECT_EQ(length(a), 3);
  EXPECT_EQ(dot(Vec4d{1, 2, 3, 4}, Vec4d{4, 3, 2, 1}), 20);
  EXPECT_TRUE(normalised(Vec2f{0, -4}) == Vec2f({0, -1}));
  EXPECT_TRUE(normalised(Vec2f{}) == Vec2f{});
}

}  // namespace throng::test
