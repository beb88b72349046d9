// A buffer view, which is nothing but its descriptor.
#pragma once

#include <tuff/descriptors.h>

#include "api/object.hpp"

namespace tuff::api {

class BufferView : public Object<BufferView, VkBufferView> {
public:
  explicit BufferView(const VkBufferViewCreateInfo& info);

  const TuffTexelBufferDescriptor& descriptor() const { return descriptor_; }

private:
  TuffTexelBufferDescriptor descriptor_;
};

}  // namespace tuff::api
