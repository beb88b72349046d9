// What the tessellation shaders tell the tessellator.
#pragma once

#include <cstdint>

namespace tuff::program {

inline constexpr uint32_t kMaxTessellationLevel = 64;

enum class Domain : uint8_t { Triangles, Quads, Isolines };
enum class Spacing : uint8_t { Equal, FractionalEven, FractionalOdd };

struct TessellationMode {
  bool operator==(const TessellationMode&) const = default;

  Domain domain = Domain::Triangles;
  Spacing spacing = Spacing::Equal;
  bool isClockwise = false;
  bool makesPoints = false;

  uint32_t cornerCount() const {
    if (makesPoints) {
      return 1;
    }
    return domain == Domain::Isolines ? 2 : 3;
  }
};

}  // namespace tuff::program
