#include "base/host.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include "base/bits.hpp"

namespace tuff {

namespace {

const char* const kCgroupRoot = "/sys/fs/cgroup";

// The limit of any ancestor binds too, so this lists the process's cgroup and all above it.
std::vector<std::string> cgroupFolders() {
  std::string path;
  std::ifstream memberships("/proc/self/cgroup");
  for (std::string line; std::getline(memberships, line);) {
    if (line.starts_with("0::/")) {
      path = line.substr(3);
    }
  }
  std::vector<std::string> folders{kCgroupRoot};
  for (; path.size() > 1; path.erase(path.rfind('/'))) {
    folders.push_back(kCgroupRoot + path);
  }
  return folders;
}

// Empty when the file is missing, or says "max" or -1 for no limit.
std::optional<uint64_t> readLimit(const std::string& path, uint32_t field = 0) {
  std::ifstream file(path);
  int64_t value = 0;
  for (uint32_t index = 0; index <= field; ++index) {
    file >> value;
  }
  return file && value > 0 ? std::optional<uint64_t>(value) : std::nullopt;
}

}  // namespace

uint32_t usableCpuCount() {
  cpu_set_t affinity;
  uint64_t count = sched_getaffinity(0, sizeof(affinity), &affinity) == 0
                       ? CPU_COUNT(&affinity)
                       : std::max(1L, sysconf(_SC_NPROCESSORS_ONLN));
  const auto applyQuota = [&](std::optional<uint64_t> quota, std::optional<uint64_t> period) {
    if (quota && period) {
      count = std::min(count, divideRoundingUp(*quota, *period));
    }
  };
  for (const std::string& folder : cgroupFolders()) {
    applyQuota(readLimit(folder + "/cpu.max"), readLimit(folder + "/cpu.max", 1));
  }
  const std::string version1 = std::string(kCgroupRoot) + "/cpu/cpu.cfs_";
  applyQuota(readLimit(version1 + "quota_us"), readLimit(version1 + "period_us"));
  return static_cast<uint32_t>(count);
}

uint64_t usableMemoryBytes() {
  uint64_t bytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  for (const std::string& folder : cgroupFolders()) {
    bytes = std::min(bytes, readLimit(folder + "/memory.max").value_or(bytes));
  }
  const std::string version1 = std::string(kCgroupRoot) + "/memory/memory.limit_in_bytes";
  return std::min(bytes, readLimit(version1).value_or(bytes));
}

}  // namespace tuff
