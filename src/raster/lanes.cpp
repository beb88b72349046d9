#include "raster/lanes.hpp"

namespace tuff::raster {

VectorUnit vectorUnitFor(uint32_t nativeWidth) {
  if (nativeWidth < 8 || !__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) {
    return VectorUnit::Sse2;
  }
  const bool hasAvx512 = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
                         __builtin_cpu_supports("avx512dq");
  return nativeWidth >= 16 && hasAvx512 ? VectorUnit::Avx512 : VectorUnit::Avx2;
}

}  // namespace tuff::raster
