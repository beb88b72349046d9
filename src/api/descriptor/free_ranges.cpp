#include "api/descriptor/free_ranges.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace tuff::api {

std::optional<uint64_t> FreeRanges::take(uint64_t sizeBytes) {
  const auto hole = std::find_if(holes_.begin(), holes_.end(),
                                 [&](const auto& each) { return each.second >= sizeBytes; });
  if (hole == holes_.end()) {
    if (sizeBytes > capacityBytes_ - topBytes_) {
      return std::nullopt;
    }
    takenBytes_ += sizeBytes;
    return std::exchange(topBytes_, topBytes_ + sizeBytes);
  }
  // From the hole's end, so that its key stays.
  hole->second -= sizeBytes;
  const uint64_t offsetBytes = hole->first + hole->second;
  if (hole->second == 0) {
    holes_.erase(hole);
  }
  takenBytes_ += sizeBytes;
  return offsetBytes;
}

void FreeRanges::giveBack(uint64_t offsetBytes, uint64_t sizeBytes) {
  if (sizeBytes == 0) {
    return;
  }
  takenBytes_ -= sizeBytes;
  uint64_t begin = offsetBytes;
  uint64_t end = offsetBytes + sizeBytes;
  auto next = holes_.lower_bound(end);
  if (next != holes_.end() && next->first == end) {
    end += next->second;
    next = holes_.erase(next);
  }
  if (next != holes_.begin() && std::prev(next)->first + std::prev(next)->second == begin) {
    begin = std::prev(next)->first;
    holes_.erase(std::prev(next));
  }
  if (end == topBytes_) {
    topBytes_ = begin;
  } else {
    holes_.emplace_hint(next, begin, end - begin);
  }
}

}  // namespace tuff::api
