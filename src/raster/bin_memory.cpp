#include "raster/bin_memory.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace tuff::raster {

void BinMemory::grow(size_t sizeBytes) {
  // Generated code reaches vertices with signed 32-bit offsets.
  constexpr size_t kLimitBytes = size_t{1} << 31;
  if (sizeBytes > kLimitBytes) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "the primitives of one chunk need more than 2 GiB");
  }
  // Pages cost nothing until they are touched.
  const size_t wantedBytes = 2 * std::max<size_t>(sizeBytes, budgetBytes_);
  auto pages = resource::PageMapping::anywhere(std::min(wantedBytes, kLimitBytes));
  std::copy_n(pages_.data(), usedBytes_, pages.data());
  pages_ = std::move(pages);
}

}  // namespace tuff::raster
