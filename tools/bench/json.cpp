#include <nlohmann/json.hpp>

#include "bench/report.hpp"

namespace tuff::bench {
namespace {

using Json = nlohmann::ordered_json;

// Goes up when a field is removed or changes its meaning. docs/performance.md lists the fields.
constexpr int kFormatVersion = 1;

Json numberOrNull(std::optional<double> value) {
  return value ? Json(*value) : Json();
}

Json cellJson(const Cell& cell) {
  Json json = {{"status", nameOf(cell.status)}};
  if (cell.ok()) {
    json["milliseconds"] = cell.measurement.milliseconds;
    json["peak_bytes"] = cell.measurement.peakBytes;
  } else {
    json["reason"] = cell.reason;
  }
  return json;
}

Json rowJson(const Results& results, const Row& row) {
  Json json = {{"name", row.workload.name},
               {"kind", nameOf(row.workload.kind)},
               {"speed_up", numberOrNull(results.speedUp(row))},
               {"thread_speed_up", numberOrNull(Results::threadSpeedUp(row))},
               {"baseline_ratio", numberOrNull(results.baselineRatio(row))}};
  for (size_t driver = 0; driver < row.cells.size(); ++driver) {
    json["results"][results.drivers()[driver].name] = cellJson(row.cells[driver]);
  }
  for (size_t index = 0; index < row.threadCells.size(); ++index) {
    json["threads"][std::to_string(index + 1)] = cellJson(row.threadCells[index]);
  }
  return json;
}

}  // namespace

void printJson(const Results& results) {
  Json json = {{"format", "tuff-bench"},
               {"version", kFormatVersion},
               {"quick", results.settings().scale == Scale::Quick}};
  for (size_t index = 0; index < results.drivers().size(); ++index) {
    const kit::Driver& driver = results.drivers()[index];
    Json& entry = json["drivers"][driver.name];
    entry["manifest"] = driver.manifest;
    if (const Cell* cell = results.anyCell(index)) {
      entry["device"] = cell->device;
      entry["binding"] = kit::nameOf(cell->bindingModel);
    }
  }
  for (const Row& row : results.rows()) {
    json["workloads"].push_back(rowJson(results, row));
  }
  for (const Kind kind : kKinds) {
    json["mean_speed_up"][std::string(nameOf(kind))] = numberOrNull(results.meanSpeedUp(kind));
  }
  std::puts(json.dump(2, ' ', false, Json::error_handler_t::replace).c_str());
}

}  // namespace tuff::bench
