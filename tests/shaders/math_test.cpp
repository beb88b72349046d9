// The elementary functions against the host's, in double precision.
#include <bit>
#include <cmath>
#include <limits>
#include <numbers>

#include "kit/random.hpp"
#include "support/fixture.hpp"

namespace tuff::test {
namespace {

constexpr float kInf = std::numeric_limits<float>::infinity();
constexpr float kNan = std::numeric_limits<float>::quiet_NaN();
constexpr float kPiFloat = std::numbers::pi_v<float>;

struct MathCase {
  const char* glsl;  // Of x and y
  double (*exact)(double, double);
  float low;
  float high;
  // The error may be the larger of these. All are within Vulkan's rules, most far within.
  double ulps;
  double absolute = 0;
};

#define TUFF_EXACT(formula) \
  []([[maybe_unused]] double x, [[maybe_unused]] double y) { return formula; }

const MathCase kMathCases[] = {
    {"exp2(x)", TUFF_EXACT(std::exp2(x)), -126, 127.99F, 3},
    {"exp(x)", TUFF_EXACT(std::exp(x)), -1, 1, 3},
    {"exp(x)", TUFF_EXACT(std::exp(x)), -80, 80, 80},
    {"log2(x)", TUFF_EXACT(std::log2(x)), 0.5F, 2, 0, 0x1p-22},
    {"log2(x)", TUFF_EXACT(std::log2(x)), 2, 1e30F, 2},
    {"log2(x)", TUFF_EXACT(std::log2(x)), 1e-37F, 0.5F, 2},
    {"log(x)", TUFF_EXACT(std::log(x)), 2, 100, 3},
    {"pow(x, y)", TUFF_EXACT(std::pow(x, y)), 0.01F, 4, 24},
    {"pow(x, 5.0)", TUFF_EXACT(std::pow(x, 5)), 0.01F, 100, 4},
    {"inversesqrt(x)", TUFF_EXACT(1 / std::sqrt(x)), 1e-30F, 1e30F, 2},
    {"sin(x)", TUFF_EXACT(std::sin(x)), -1, 1, 2},
    {"sin(x)", TUFF_EXACT(std::sin(x)), -1000, 1000, 0, 0x1p-22},
    {"cos(x)", TUFF_EXACT(std::cos(x)), -100, 100, 0, 0x1p-18},
    {"tan(x)", TUFF_EXACT(std::tan(x)), -1.5F, 1.5F, 40},
    {"asin(x)", TUFF_EXACT(std::asin(x)), -1, 1, 6},
    {"acos(x)", TUFF_EXACT(std::acos(x)), -1, 1, 6},
    {"atan(x)", TUFF_EXACT(std::atan(x)), -1000, 1000, 16},
    {"atan(y, x)", TUFF_EXACT(std::atan2(y, x)), -10, 10, 16},
    {"sinh(x)", TUFF_EXACT(std::sinh(x)), -88, 88, 128},
    {"cosh(x)", TUFF_EXACT(std::cosh(x)), -88, 88, 128},
    {"tanh(x)", TUFF_EXACT(std::tanh(x)), -100, 100, 64},
    {"asinh(x)", TUFF_EXACT(std::asinh(x)), -1e30F, 1e30F, 64},
    {"acosh(x)", TUFF_EXACT(std::acosh(x)), 1, 1e30F, 4, 0x1p-21},
    {"atanh(x)", TUFF_EXACT(std::atanh(x)), -0.999F, 0.999F, 64},
};

class MathTest : public TuffTest {
protected:
  // The arguments are pairs of x and y.
  std::vector<float> evaluate(const std::string& formula, const std::vector<float>& arguments) {
    const auto count = static_cast<uint32_t>(arguments.size() / 2);
    const ComputeJob job{.shader = R"(
        layout(binding = 0) buffer Arguments { vec2 arguments[]; };
        layout(binding = 1) buffer Results { float results[]; };
        void main() {
          float x = arguments[gl_WorkGroupID.x].x, y = arguments[gl_WorkGroupID.x].y;
          results[gl_WorkGroupID.x] = )" +
                                   formula + ";}",
                         .buffers = {arguments, std::vector<float>(count)},
                         .groups = {count, 1, 1}};
    return runCompute(context(), job)[1].as<float>();
  }
};

// Half are spread evenly over the range, and half over its floats, which reaches the small ones.
std::vector<float> argumentsFor(const MathCase& test) {
  kit::Random random(1);
  std::vector<float> arguments{test.low, test.high, test.high, test.low};
  const auto first = std::bit_cast<uint32_t>(test.low > 0 ? test.low : 1e-10F);
  const uint32_t count = std::bit_cast<uint32_t>(test.high) - first;
  while (arguments.size() < 40000) {
    arguments.push_back(arguments.size() < 20000
                            ? random.between(test.low, test.high)
                            : std::bit_cast<float>(first + random.below(count)));
  }
  return arguments;
}

TEST_F(MathTest, IsAccurate) {
  for (const MathCase& test : kMathCases) {
    const std::vector<float> arguments = argumentsFor(test);
    const std::vector<float> results = evaluate(test.glsl, arguments);
    for (size_t index = 0; index < results.size(); ++index) {
      const double exact = test.exact(arguments[2 * index], arguments[2 * index + 1]);
      const double ulp = std::ldexp(1.0, std::max(std::ilogb(exact), -126) - 23);
      const double error = std::abs(results[index] - exact);
      if (!(error <= std::max(test.ulps * ulp, test.absolute))) {
        ADD_FAILURE() << test.glsl << " at " << arguments[2 * index] << " is off by " << error
                      << ", or " << error / ulp << " ULP";
        break;
      }
    }
  }
}

TEST_F(MathTest, HasTheRightSpecialValues) {
  struct Special {
    const char* glsl;
    std::vector<std::array<float, 3>> rows;  // x, y and the result
  };
  const Special specials[] = {
      {"exp2(x)", {{0, 0, 1}, {-3, 0, 0.125F}, {128, 0, kInf}, {-kInf, 0, 0}, {kNan, 0, kNan}}},
      {"log2(x)", {{1, 0, 0}, {1024, 0, 10}, {0, 0, -kInf}, {-1, 0, kNan}, {kInf, 0, kInf}}},
      {"pow(x, y)", {{0, 2.2F, 0}, {1, 1e30F, 1}, {7, 0, 1}, {4, 1.5F, 8}, {0, -1, kInf}}},
      {"sin(x)", {{0, 0, 0}, {kPiFloat / 2, 0, 1}, {kInf, 0, kNan}}},
      {"cos(x)", {{0, 0, 1}, {kPiFloat, 0, -1}, {kNan, 0, kNan}}},
      {"step(abs(sin(x)), 1.0)", {{1e9F, 0, 1}, {-3e38F, 0, 1}}},
      {"acos(x)", {{1, 0, 0}, {-1, 0, kPiFloat}, {1.5F, 0, kNan}}},
      {"atan(y, x)",
       {{0, 0, 0}, {-1, 0, kPiFloat}, {0, -2, -kPiFloat / 2}, {1, kInf, kPiFloat / 2}}},
      {"round(100 * atan(y, x))", {{-kInf, kInf, 236}, {kInf, -kInf, -79}}},
      {"sign(x)", {{kNan, 0, 0}, {-kInf, 0, -1}}},
      {"tanh(x)", {{0, 0, 0}, {200, 0, 1}, {-kInf, 0, -1}}},
      {"ldexp(x, int(y))", {{0x1p-140F, 200, 0x1p60F}, {3, -1000, 0}, {1, 128, kInf}}},
  };
  for (const auto& [glsl, rows] : specials) {
    std::vector<float> arguments;
    for (const auto& [x, y, wanted] : rows) {
      arguments.insert(arguments.end(), {x, y});
    }
    const std::vector<float> results = evaluate(glsl, arguments);
    for (size_t index = 0; index < rows.size(); ++index) {
      const auto [x, y, wanted] = rows[index];
      EXPECT_TRUE(std::isnan(wanted) ? std::isnan(results[index]) : results[index] == wanted)
          << glsl << " at " << x << ", " << y << " is " << results[index];
    }
  }
}

}  // namespace
}  // namespace tuff::test
