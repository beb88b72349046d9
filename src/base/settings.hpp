// The TUFF_* environment variables. A value that makes no sense gets one line and the default.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace tuff {

enum class LayoutChoice : uint8_t { Default, Strict };

struct Settings {
  uint32_t threadCount;  // TUFF_THREADS
  LayoutChoice layout;   // TUFF_LAYOUT
  std::string cpu;       // TUFF_CPU; empty for the host's. Only the JIT knows the valid names.

  // Each instance reads the environment anew.
  static Settings fromEnvironment();
};

// TUFF_DUMP; empty when nothing is to be written.
std::string dumpFolder();

void reportBadSetting(std::string_view name, std::string_view value, std::string_view validValues,
                      std::string_view fallback);

}  // namespace tuff
