// How the kit reports failure.
#pragma once

#include <vulkan/vulkan.h>

#include <stdexcept>
#include <string>

namespace tuff::kit {

// A Vulkan call that did not succeed.
class Error : public std::runtime_error {
public:
  Error(VkResult result, const std::string& call);
  VkResult result() const { return result_; }

private:
  VkResult result_;
};

// The driver lacks something that the caller needs. The message says what.
class Unsupported : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

// Throws Error unless `result` is VK_SUCCESS.
void check(VkResult result, const char* call);

// Throws Unsupported unless `present`.
void require(bool present, const char* what);

}  // namespace tuff::kit
