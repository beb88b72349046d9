// Small integer helpers: alignment, rounding and bit masks.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace tuff {

inline constexpr size_t kCacheLineBytes = 64;

template <std::integral T>
constexpr T divideRoundingUp(T value, std::type_identity_t<T> divisor) {
  return value / divisor + (value % divisor != 0 ? 1 : 0);
}

template <std::integral T>
constexpr T alignUp(T value, std::type_identity_t<T> alignment) {
  return divideRoundingUp(value, alignment) * alignment;
}

constexpr uint64_t lowBits(uint32_t count) {
  return count >= 64 ? ~uint64_t{0} : (uint64_t{1} << count) - 1;
}

constexpr int64_t signExtend(uint64_t value, uint32_t bitCount) {
  return static_cast<int64_t>(value << (64 - bitCount)) >> (64 - bitCount);
}

// Device addresses are host addresses.
inline uint64_t addressOf(const void* pointer) {
  return reinterpret_cast<uintptr_t>(pointer);
}

template <class T = std::byte>
T* pointerAt(uint64_t address) {
  return reinterpret_cast<T*>(address);  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace tuff
