#include "base/failure.hpp"

#include <array>
#include <cstdio>
#include <new>
#include <system_error>

#include "base/error.hpp"
#include "base/log.hpp"

namespace tuff {

VkResult reportCurrentException(const char* place) noexcept {
  const auto report = [place](VkResult result, const char* cause) {
    // On the stack, since the heap may be what failed.
    std::array<char, 1024> line;
    std::snprintf(line.data(), line.size(), "%s: %s", place, cause);
    logLine(line.data());
    return result;
  };
  try {
    throw;
  } catch (const Error& error) {
    return report(error.result(), error.what());
  } catch (const std::bad_alloc&) {
    return report(VK_ERROR_OUT_OF_HOST_MEMORY, "out of host memory");
  } catch (const std::system_error& error) {
    return report(VK_ERROR_OUT_OF_HOST_MEMORY, error.what());
  } catch (const std::exception& error) {
    return report(VK_ERROR_UNKNOWN, error.what());
  } catch (...) {
    return report(VK_ERROR_UNKNOWN, "unknown exception");
  }
}

}  // namespace tuff
