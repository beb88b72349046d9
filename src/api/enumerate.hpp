// Vulkan's two-call idiom: first the count, then as many elements as there is room for.
#pragma once

#include <cstdint>

#include "api/vulkan.hpp"

namespace tuff::api {

template <class T>
class Enumeration {
public:
  Enumeration(uint32_t* count, T* elements)
      : count_(count), elements_(elements), capacity_(elements != nullptr ? *count : 0) {
    *count_ = 0;
  }

  // The element to fill in. Null if the application only counts, or has no more room.
  T* append() {
    if (elements_ == nullptr) {
      ++*count_;
      return nullptr;
    }
    if (*count_ == capacity_) {
      result_ = VK_INCOMPLETE;
      return nullptr;
    }
    return &elements_[(*count_)++];
  }

  void append(const T& value) {
    if (T* element = append()) {
      *element = value;
    }
  }

  VkResult result() const { return result_; }

private:
  uint32_t* count_;
  T* elements_;
  uint32_t capacity_;
  VkResult result_ = VK_SUCCESS;
};

}  // namespace tuff::api
