// Cube maps: which face a direction meets, and where a face's edge leads.
#pragma once

#include <array>

#include "ir/expr.hpp"

namespace tuff::program {

inline constexpr uint32_t kCubeFaces = 6;

using Vector = std::array<ir::F32, 3>;

class CubeProjection {
public:
  explicit CubeProjection(const Vector& direction);

  ir::U32 face() const;
  // From 0 to 1 across the face.
  Vector coordinates() const;
  // How the coordinates change when the direction does.
  Vector derivatives(const Vector& change) const;

private:
  // Along the face's two axes, and outwards.
  Vector inFaceFrame(const Vector& vector) const;

  ir::Bool facesZ_;
  ir::Bool facesY_;  // Unless it faces z
  ir::U32 signBit_;
  ir::F32 inverseDistance_;
  std::array<ir::F32, 2> onFace_;  // From -1 to 1
};

struct CubeTexel {
  ir::U32 x;
  ir::U32 y;
  ir::U32 face;
};

// A texel beyond an edge is the nearest one of the neighbouring face. One beyond a corner is taken
// from either neighbour.
CubeTexel crossCubeEdge(const CubeTexel& texel, ir::U32 size);

}  // namespace tuff::program
