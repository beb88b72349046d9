#include "program/image/cube.hpp"

#include "ir/memory.hpp"

namespace tuff::program {
namespace {

using namespace ir;

// A direction has the number of the face that it points at: +x, -x, +y, -y, +z, -z. These are the
// directions in which each face's x and y grow.
constexpr std::array<std::array<uint32_t, 2>, kCubeFaces> kFaceAxes{
    {{5, 3}, {4, 3}, {0, 4}, {0, 5}, {0, 3}, {1, 3}}};

// The bits of an entry of kNeighbours, above the three that hold the face.
constexpr uint32_t kEntersAlongY = 8;
constexpr uint32_t kEntersAtEnd = 16;
constexpr uint32_t kReverses = 32;

// For each face, axis and end of that axis: the face beyond, and how it is entered.
constexpr auto kNeighbours = [] {
  std::array<uint32_t, kCubeFaces * 4> table{};
  for (uint32_t entry = 0; entry < table.size(); ++entry) {
    const uint32_t face = entry / 4;
    const uint32_t axis = entry / 2 % 2;
    const uint32_t neighbour = kFaceAxes[face][axis] ^ (entry % 2 == 0 ? 1 : 0);
    const uint32_t entered = kFaceAxes[neighbour][0] / 2 == face / 2 ? 0 : 1;
    table[entry] = neighbour | (entered == 1 ? kEntersAlongY : 0) |
                   (kFaceAxes[neighbour][entered] == face ? kEntersAtEnd : 0) |
                   (kFaceAxes[neighbour][1 - entered] != kFaceAxes[face][1 - axis] ? kReverses : 0);
  }
  return table;
}();

}  // namespace

CubeProjection::CubeProjection(const Vector& direction) {
  const auto [x, y, z] = direction;
  facesZ_ = abs(z) >= max(abs(x), abs(y));
  facesY_ = abs(y) >= abs(x);
  signBit_ = bitCast<uint32_t>(select(facesZ_, z, select(facesY_, y, x))) & 0x8000'0000;
  const Vector turned = inFaceFrame(direction);
  inverseDistance_ = 1.0F / turned[2];
  onFace_ = {turned[0] * inverseDistance_, turned[1] * inverseDistance_};
}

Vector CubeProjection::inFaceFrame(const Vector& vector) const {
  const auto [x, y, z] = vector;
  const auto mirrored = [&](F32 value) {
    return bitCast<float>(bitCast<uint32_t>(value) ^ signBit_);
  };
  return {select(facesZ_, mirrored(x), select(facesY_, x, -mirrored(z))),
          select(facesY_ & !facesZ_, mirrored(z), -y),
          mirrored(select(facesZ_, z, select(facesY_, y, x)))};
}

U32 CubeProjection::face() const {
  return select(facesZ_, U32(4), select(facesY_, U32(2), U32(0))) + (signBit_ >> 31);
}

Vector CubeProjection::coordinates() const {
  // A direction of no length, or an extreme one, gives NaN or infinity.
  return {clamp(fma(onFace_[0], 0.5F, 0.5F), F32(0), F32(1)),
          clamp(fma(onFace_[1], 0.5F, 0.5F), F32(0), F32(1))};
}

Vector CubeProjection::derivatives(const Vector& change) const {
  const Vector turned = inFaceFrame(change);
  const F32 scale = inverseDistance_ * 0.5F;
  return {fma(-onFace_[0], turned[2], turned[0]) * scale,
          fma(-onFace_[1], turned[2], turned[1]) * scale};
}

CubeTexel crossCubeEdge(const CubeTexel& texel, U32 size) {
  const U32 last = size - 1;
  const Bool leavesAlongX = texel.x > last;
  const Bool leaves = leavesAlongX | (texel.y > last);
  const U32 across = select(leavesAlongX, texel.x, texel.y);
  const U32 edge = select(leavesAlongX, U32(0), U32(2)) + (~across >> 31);
  const U32 neighbour =
      load<uint32_t>(tableOf<uint32_t>(kNeighbours) + (texel.face * 4 + edge) * sizeof(uint32_t));

  const I32 unclamped = bitCast<int32_t>(select(leavesAlongX, texel.y, texel.x));
  const U32 along = min(bitCast<uint32_t>(max(unclamped, I32(0))), last);
  const U32 newAlong = select((neighbour & kReverses) != 0, last - along, along);
  const U32 newAcross = select((neighbour & kEntersAtEnd) != 0, last, U32(0));
  const Bool entersAlongY = (neighbour & kEntersAlongY) != 0;
  return {select(leaves, select(entersAlongY, newAlong, newAcross), texel.x),
          select(leaves, select(entersAlongY, newAcross, newAlong), texel.y),
          select(leaves, neighbour & 7, texel.face)};
}

}  // namespace tuff::program
