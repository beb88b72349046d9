// Vulkan reports most features and properties in two structs: an extension's, and a core version's.
// The driver states each once, and describes the structs as excerpts of that statement.
#pragma once

#include <cstddef>
#include <cstring>
#include <span>
#include "api/vulkan.hpp"
#include "base/bits.hpp"

namespace tuff::api {

// The members that follow a struct's sType and pNext, as a run of bytes in the driver's statement.
struct Excerpt {
  VkStructureType type;
  size_t offsetBytes;
  size_t sizeBytes;

  // Does not compile unless the run is as long as the struct.
  template <class Struct>
  static consteval Excerpt of(VkStructureType type, size_t beginBytes, size_t endBytes) {
    const size_t sizeBytes = endBytes - beginBytes;
    if (alignUp(sizeof(VkBaseInStructure) + sizeBytes, alignof(Struct)) != sizeof(Struct)) {
      __builtin_unreachable();
    }
    return {type, beginBytes, sizeBytes};
  }
};

// The struct VkPhysicalDevice`Name` has the members `first` to `last` of `Whole`.
#define TUFF_EXCERPT(Whole, Name, TYPE, first, last)                            \
  Excerpt::of<VkPhysicalDevice##Name>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_##TYPE, \
                                      offsetof(Whole, first),                   \
                                      offsetof(Whole, last) + sizeof(Whole{}.last))

// Null for a struct that the driver does not know.
inline const Excerpt* findExcerpt(std::span<const Excerpt> excerpts, VkStructureType type) {
  for (const Excerpt& excerpt : excerpts) {
    if (excerpt.type == type) {
      return &excerpt;
    }
  }
  return nullptr;
}

inline void fillChain(void* chain, std::span<const Excerpt> excerpts, const void* whole) {
  for (auto* link = static_cast<VkBaseOutStructure*>(chain); link != nullptr; link = link->pNext) {
    if (const Excerpt* excerpt = findExcerpt(excerpts, link->sType)) {
      std::memcpy(link + 1, static_cast<const std::byte*>(whole) + excerpt->offsetBytes,
                  excerpt->sizeBytes);
    }
  }
}

}  // namespace tuff::api
