#include "bench/trial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <fstream>

namespace tuff::bench {

void expectNear(double actual, double expected, double tolerance, size_t index) {
  if (std::isnan(actual) || std::abs(actual - expected) > tolerance) {
    throw WrongOutput(fmt::format("element {} is {}, not {}", index, actual, expected));
  }
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values.at(values.size() / 2) + values.at((values.size() - 1) / 2)) / 2;
}

const kit::Context& Trial::context() {
  if (!context_) {
    context_.emplace(options_);
  }
  return *context_;
}

double Trial::nowMilliseconds() {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  return static_cast<double>(now.tv_sec) * 1e3 + static_cast<double>(now.tv_nsec) * 1e-6;
}

uint64_t Trial::readPeakBytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  uint64_t kibibytes = 0;
  status >> kibibytes;
  return kibibytes * 1024;
}

bool Trial::wantsSample() const {
  constexpr size_t kFewestSamples = 3;
  constexpr double kBudgetMilliseconds = 400;
  if (scale_ == Scale::Quick) {
    return samples_.empty();
  }
  return samples_.size() < kFewestSamples || spentMilliseconds_ < kBudgetMilliseconds;
}

}  // namespace tuff::bench
