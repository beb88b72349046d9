// One workload's run on one driver, as the workload sees it.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "kit/kit.hpp"

namespace tuff::bench {

// A frame averaged down to a few blocks of RGBA, for comparing drivers with each other.
constexpr uint32_t kThumbnailWidth = 32;
constexpr uint32_t kThumbnailHeight = 18;
using Thumbnail = std::array<uint8_t, size_t{4} * kThumbnailWidth * kThumbnailHeight>;

struct Measurement {
  double milliseconds = 0;
  uint64_t peakBytes = 0;
  std::optional<Thumbnail> thumbnail;
};

// The driver finished, but not with the right answer.
class WrongOutput : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

// Throws WrongOutput unless element `index` of the output is near enough.
void expectNear(double actual, double expected, double tolerance, size_t index);

double median(std::vector<double> values);

enum class Scale { Full, Quick };

class Trial {
public:
  Trial(kit::ContextOptions options, Scale scale) : options_(std::move(options)), scale_(scale) {}

  // Opens the driver on first use.
  const kit::Context& context();

  template <typename T>
  T pick(T full, T quick) const {
    return scale_ == Scale::Full ? full : quick;
  }

  // Times `work` in its steady state: the median of several runs after one to warm up.
  template <typename Work>
  void time(const Work& work) {
    work();
    while (wantsSample()) {
      timeOnce(work);
    }
  }

  // Times something that happens only once in a process.
  template <typename Work>
  void timeOnce(const Work& work) {
    const double start = nowMilliseconds();
    work();
    samples_.push_back(nowMilliseconds() - start);
    spentMilliseconds_ += samples_.back();
    if (!wantsSample() || samples_.size() == 1) {
      peakBytes_ = readPeakBytes();
    }
  }

  void setThumbnail(const Thumbnail& thumbnail) { thumbnail_ = thumbnail; }
  Measurement measurement() const { return {median(samples_), peakBytes_, thumbnail_}; }

private:
  static double nowMilliseconds();
  static uint64_t readPeakBytes();
  bool wantsSample() const;

  kit::ContextOptions options_;
  Scale scale_;
  std::optional<kit::Context> context_;
  std::vector<double> samples_;
  double spentMilliseconds_ = 0;
  // Taken when timing ends, so that checking the output does not count.
  uint64_t peakBytes_ = 0;
  std::optional<Thumbnail> thumbnail_;
};

}  // namespace tuff::bench
