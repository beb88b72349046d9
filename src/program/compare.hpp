// Vulkan's comparison operators, for the depth and stencil tests and for shadow samplers.
#pragma once

#include <vulkan/vulkan_core.h>

#include "ir/expr.hpp"

namespace tuff::program {

template <class T>
ir::Bool compare(VkCompareOp op, ir::Expr<T> reference, ir::Expr<T> stored) {
  switch (op) {
    case VK_COMPARE_OP_LESS:
      return reference < stored;
    case VK_COMPARE_OP_EQUAL:
      return reference == stored;
    case VK_COMPARE_OP_LESS_OR_EQUAL:
      return reference <= stored;
    case VK_COMPARE_OP_GREATER:
      return reference > stored;
    case VK_COMPARE_OP_NOT_EQUAL:
      return reference != stored;
    case VK_COMPARE_OP_GREATER_OR_EQUAL:
      return reference >= stored;
    default:
      return op == VK_COMPARE_OP_ALWAYS;
  }
}

}  // namespace tuff::program
