#include <fmt/core.h>

#include "bench/report.hpp"

namespace tuff::bench {
namespace {

constexpr int kCellColumns = 17;

std::string times(std::optional<double> ratio) {
  return ratio ? fmt::format("{:.2f}x", *ratio) : "-";
}

std::string describe(const Cell& cell) {
  if (!cell.ok()) {
    return std::string(nameOf(cell.status));
  }
  const double milliseconds = cell.measurement.milliseconds;
  const int decimals = milliseconds < 1 ? 4 : (milliseconds < 100 ? 2 : 0);
  return fmt::format("{:.{}f} {:>5}", milliseconds, decimals, cell.measurement.peakBytes >> 20);
}

void printReason(const Row& row, std::string_view driver, const Cell& cell) {
  if (!cell.ok()) {
    fmt::print("{} on {}: {}: {}\n", row.workload.name, driver, nameOf(cell.status), cell.reason);
  }
}

}  // namespace

void printHeading(const Results& results) {
  std::string names;
  std::string units;
  for (const kit::Driver& driver : results.drivers()) {
    const std::string file = driver.name.substr(driver.name.rfind('/') + 1);
    names += fmt::format(" {:>{}.{}}", file, kCellColumns, kCellColumns);
    units += fmt::format(" {:>{}}", "ms   MiB", kCellColumns);
  }
  fmt::print("{:28}{} {:>9} {:>10}\n", "", names, "Tuff vs", "2 threads");
  fmt::print("{:12}{:16}{} {:>9} {:>10}\n", "kind", "workload", units, "best peer", "vs 1");
}

void printRow(const Results& results, const Row& row) {
  fmt::print("{:12}{:16}", nameOf(row.workload.kind), row.workload.name);
  for (const Cell& cell : row.cells) {
    fmt::print(" {:>{}}", describe(cell), kCellColumns);
  }
  fmt::print(" {:>9} {:>10}\n", times(results.speedUp(row)), times(Results::threadSpeedUp(row)));
}

void printSummary(const Results& results) {
  fmt::print("\n");
  for (const Kind kind : kKinds) {
    if (const std::optional<double> mean = results.meanSpeedUp(kind)) {
      fmt::print("Geometric mean, {}: {}\n", nameOf(kind), times(mean));
    }
  }
  for (const Row& row : results.rows()) {
    if (const std::optional<double> ratio = results.baselineRatio(row)) {
      fmt::print("{} takes {} the time of {} on tuff\n", row.workload.name, times(ratio),
                 row.workload.baseline);
    }
    for (size_t driver = 0; driver < row.cells.size(); ++driver) {
      printReason(row, results.drivers()[driver].name, row.cells[driver]);
    }
    for (size_t index = 0; index < row.threadCells.size(); ++index) {
      printReason(row, fmt::format("tuff with TUFF_THREADS={}", index + 1), row.threadCells[index]);
    }
  }
  for (size_t driver = 0; driver < results.drivers().size(); ++driver) {
    if (const Cell* cell = results.anyCell(driver)) {
      fmt::print("{} is {}, with {}\n", results.drivers()[driver].name, cell->device,
                 kit::nameOf(cell->bindingModel));
    }
  }
  if (results.settings().scale == Scale::Quick) {
    fmt::print("A quick run checks the output; its times mean little.\n");
  }
}

}  // namespace tuff::bench
