#include "base/settings.hpp"

#include <charconv>
#include <cstdlib>

#include "base/host.hpp"
#include "base/log.hpp"

namespace tuff {

namespace {

constexpr uint32_t kMaxThreads = 1024;

// Blanks around a value come from shell quoting and from files with Windows line ends.
std::string_view variable(const char* name) {
  constexpr std::string_view kBlanks = " \t\r\n";
  const char* raw = secure_getenv(name);
  std::string_view value = raw != nullptr ? raw : "";
  value.remove_prefix(std::min(value.find_first_not_of(kBlanks), value.size()));
  return value.substr(0, value.find_last_not_of(kBlanks) + 1);
}

uint32_t readThreadCount() {
  const std::string_view text = variable("TUFF_THREADS");
  uint32_t count = 0;
  const auto parsed = std::from_chars(text.begin(), text.end(), count);
  if (parsed.ptr == text.end() && count >= 1 && count <= kMaxThreads) {
    return count;
  }
  const uint32_t fallback = std::min(usableCpuCount(), kMaxThreads);
  if (!text.empty()) {
    reportBadSetting("TUFF_THREADS", text, fmt::format("the whole numbers 1 to {}", kMaxThreads),
                     std::to_string(fallback));
  }
  return fallback;
}

LayoutChoice readLayout() {
  const std::string_view text = variable("TUFF_LAYOUT");
  if (text == "strict") {
    return LayoutChoice::Strict;
  }
  if (!text.empty() && text != "default") {
    reportBadSetting("TUFF_LAYOUT", text, "default, strict", "default");
  }
  return LayoutChoice::Default;
}

}  // namespace

Settings Settings::fromEnvironment() {
  return {.threadCount = readThreadCount(),
          .layout = readLayout(),
          .cpu = std::string(variable("TUFF_CPU"))};
}

std::string dumpFolder() {
  return std::string(variable("TUFF_DUMP"));
}

void reportBadSetting(std::string_view name, std::string_view value, std::string_view validValues,
                      std::string_view fallback) {
  constexpr size_t kLongestEcho = 80;
  logFormatted("{}=\"{}\" is not valid; using {}. Valid values: {}", name,
               value.substr(0, kLongestEcho), fallback, validValues);
}

}  // namespace tuff
