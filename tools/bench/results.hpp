// The cells of a whole run, and the ratios that follow from them.
#pragma once

#include <optional>
#include <vector>

#include "bench/cell.hpp"

namespace tuff::bench {

struct Row {
  Workload workload;
  // One for each driver.
  std::vector<Cell> cells;
  // Tuff with one thread and with two, for an arithmetic-bound workload.
  std::vector<Cell> threadCells;
};

class Results {
public:
  Results(std::vector<kit::Driver> drivers, const RunSettings& settings);

  // Runs a workload on every driver.
  const Row& run(const Workload& workload);

  const std::vector<kit::Driver>& drivers() const { return drivers_; }
  const RunSettings& settings() const { return settings_; }
  const std::vector<Row>& rows() const { return rows_; }
  // A finished cell of this driver, to say which device it is, or null.
  const Cell* anyCell(size_t driver) const;

  // The faster peer's time over Tuff's.
  std::optional<double> speedUp(const Row& row) const;
  // The geometric mean of the speed-ups that there are.
  std::optional<double> meanSpeedUp(Kind kind) const;
  // Tuff's time with one thread over its time with two.
  static std::optional<double> threadSpeedUp(const Row& row);
  // Tuff's time over its time on the workload's baseline.
  std::optional<double> baselineRatio(const Row& row) const;

  // Whether anything went wrong on Tuff or, in a run without Tuff, on any driver.
  bool faulty() const;

private:
  std::vector<kit::Driver> drivers_;
  RunSettings settings_;
  std::optional<size_t> tuff_;
  std::vector<Row> rows_;
};

}  // namespace tuff::bench
