#include "base/log.hpp"

#include <array>
#include <cstdio>

namespace tuff {

void logLine(std::string_view text) noexcept {
  // A fixed buffer, because running out of memory is one of the things to report.
  constexpr std::string_view kPrefix = "tuff: ";
  constexpr size_t kLongestEscape = sizeof("\\xff");
  std::array<char, 2048> line{};
  size_t length = kPrefix.copy(line.data(), kPrefix.size());
  for (const char character : text) {
    if (length + kLongestEscape >= line.size()) {
      break;
    }
    const auto code = static_cast<unsigned char>(character);
    if (code < 0x20 || code == 0x7f) {
      length += std::snprintf(&line[length], kLongestEscape, "\\x%02x", code);
    } else {
      line[length++] = character;
    }
  }
  line[length++] = '\n';
  std::fwrite(line.data(), 1, length, stderr);
}

}  // namespace tuff
