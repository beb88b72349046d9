#include "kit/error.hpp"

namespace tuff::kit {
namespace {

std::string describe(VkResult result) {
  switch (result) {
    case VK_ERROR_OUT_OF_HOST_MEMORY:
      return "out of host memory";
    case VK_ERROR_OUT_OF_DEVICE_MEMORY:
      return "out of device memory";
    case VK_ERROR_INITIALIZATION_FAILED:
      return "initialisation failed";
    case VK_ERROR_DEVICE_LOST:
      return "the device was lost";
    case VK_ERROR_LAYER_NOT_PRESENT:
      return "a layer is not installed";
    case VK_ERROR_INCOMPATIBLE_DRIVER:
      return "the loader found no usable driver";
    default:
      return "VkResult " + std::to_string(result);
  }
}

}  // namespace

Error::Error(VkResult result, const std::string& call)
    : std::runtime_error(call + ": " + describe(result)), result_(result) {}

void check(VkResult result, const char* call) {
  if (result != VK_SUCCESS) {
    throw Error(result, call);
  }
}

void require(bool present, const char* what) {
  if (!present) {
    throw Unsupported(std::string("the driver lacks ") + what);
  }
}

}  // namespace tuff::kit
