// How the driver gives up on a call. The entry-point guard turns an Error into its result code and
// one line on stderr, so no exception crosses the API.
#pragma once

#include <fmt/core.h>
#include <vulkan/vulkan_core.h>

#include <stdexcept>
#include <string>

namespace tuff {

class Error : public std::runtime_error {
public:
  Error(VkResult result, const std::string& cause) : std::runtime_error(cause), result_(result) {}

  VkResult result() const { return result_; }

private:
  VkResult result_;
};

template <class... Args>
[[noreturn]] void fail(VkResult result, fmt::format_string<Args...> format, Args&&... args) {
  throw Error(result, fmt::format(format, std::forward<Args>(args)...));
}

// For a shader that is malformed, or needs something that the driver lacks.
template <class... Args>
[[noreturn]] void rejectShader(fmt::format_string<Args...> format, Args&&... args) {
  fail(VK_ERROR_UNKNOWN, format, std::forward<Args>(args)...);
}

}  // namespace tuff
