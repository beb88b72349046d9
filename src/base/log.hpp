// The driver's only way to stderr. Correct use of the API prints nothing.
#pragma once

#include <fmt/core.h>

#include <string_view>

namespace tuff {

// Writes "tuff: TEXT" as one line. Control characters are escaped, so names that come from the
// application cannot start a second line or steer a terminal.
void logLine(std::string_view text) noexcept;

template <class... Args>
void logFormatted(fmt::format_string<Args...> format, Args&&... args) {
  logLine(fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace tuff
