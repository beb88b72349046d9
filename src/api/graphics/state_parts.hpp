// The parts of the graphics state that can be set apart from the rest, by their VkDynamicState.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

#include "program/graphics/graphics_state.hpp"

namespace tuff::api {

class StateParts {
public:
  // Fails on a state that the driver does not know.
  void insert(VkDynamicState state);
  bool contains(VkDynamicState state) const;
  bool empty() const { return rows_ == 0; }

  // If not, generated code reads all these parts as it runs.
  bool mayChangeCode() const;

  // Leaves the other parts of `to` as they are.
  void copy(const program::GraphicsState& from, program::GraphicsState& to) const;

private:
  uint64_t rows_ = 0;  // One bit for each row of the table
};

}  // namespace tuff::api
