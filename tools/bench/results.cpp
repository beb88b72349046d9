#include "bench/results.hpp"

#include <algorithm>
#include <cmath>

namespace tuff::bench {
namespace {

std::optional<double> ratio(const Cell& numerator, const Cell& denominator) {
  if (!numerator.ok() || !denominator.ok()) {
    return std::nullopt;
  }
  return numerator.measurement.milliseconds / denominator.measurement.milliseconds;
}

bool alike(const Thumbnail& first, const Thumbnail& second) {
  constexpr int kToleranceSteps = 8;
  return std::equal(first.begin(), first.end(), second.begin(),
                    [](int a, int b) { return std::abs(a - b) <= kToleranceSteps; });
}

// The probes see few pixels, so a frame must also look like some other driver's, if there is one.
void requireAgreement(std::vector<Cell>& cells) {
  for (Cell& cell : cells) {
    size_t frames = 0;
    size_t agreeing = 0;
    for (const Cell& other : cells) {
      if (&other != &cell && cell.measurement.thumbnail && other.measurement.thumbnail) {
        ++frames;
        agreeing += alike(*cell.measurement.thumbnail, *other.measurement.thumbnail) ? 1 : 0;
      }
    }
    if (frames > 0 && agreeing == 0) {
      cell.status = Status::Wrong;
      cell.reason = "no other driver drew a frame like this one";
    }
  }
}

}  // namespace

Results::Results(std::vector<kit::Driver> drivers, const RunSettings& settings)
    : drivers_(std::move(drivers)), settings_(settings) {
  for (size_t index = 0; index < drivers_.size(); ++index) {
    if (drivers_[index].name == "tuff") {
      tuff_ = index;
    }
  }
}

const Row& Results::run(const Workload& workload) {
  Row& row = rows_.emplace_back(Row{workload});
  for (const kit::Driver& driver : drivers_) {
    row.cells.push_back(runCell(workload, driver, settings_));
  }
  requireAgreement(row.cells);
  if (workload.arithmeticBound && tuff_ && row.cells[*tuff_].ok()) {
    for (const char* count : {"1", "2"}) {
      const kit::ScopedVariable threads("TUFF_THREADS", count);
      row.threadCells.push_back(runCell(workload, drivers_[*tuff_], settings_));
    }
  }
  return row;
}

const Cell* Results::anyCell(size_t driver) const {
  for (const Row& row : rows_) {
    if (row.cells[driver].ok()) {
      return &row.cells[driver];
    }
  }
  return nullptr;
}

std::optional<double> Results::speedUp(const Row& row) const {
  std::optional<double> least;
  for (size_t peer = 0; tuff_ && peer < row.cells.size(); ++peer) {
    const std::optional<double> speedUp = ratio(row.cells[peer], row.cells[*tuff_]);
    if (peer != *tuff_ && speedUp && (!least || *speedUp < *least)) {
      least = speedUp;
    }
  }
  return least;
}

std::optional<double> Results::meanSpeedUp(Kind kind) const {
  double logarithms = 0;
  int count = 0;
  for (const Row& row : rows_) {
    if (const std::optional<double> value = speedUp(row); value && row.workload.kind == kind) {
      logarithms += std::log(*value);
      ++count;
    }
  }
  return count > 0 ? std::optional(std::exp(logarithms / count)) : std::nullopt;
}

std::optional<double> Results::threadSpeedUp(const Row& row) {
  return row.threadCells.empty() ? std::nullopt : ratio(row.threadCells[0], row.threadCells[1]);
}

std::optional<double> Results::baselineRatio(const Row& row) const {
  for (const Row& other : rows_) {
    if (tuff_ && other.workload.name == row.workload.baseline) {
      return ratio(row.cells[*tuff_], other.cells[*tuff_]);
    }
  }
  return std::nullopt;
}

bool Results::faulty() const {
  const auto anyFaulty = [](const std::vector<Cell>& cells) {
    return std::any_of(cells.begin(), cells.end(), [](const Cell& cell) { return cell.faulty(); });
  };
  return std::any_of(rows_.begin(), rows_.end(), [&](const Row& row) {
    return tuff_ ? !row.cells[*tuff_].ok() || anyFaulty(row.threadCells) : anyFaulty(row.cells);
  });
}

}  // namespace tuff::bench
