#include "spirv/record.hpp"

#include <cstddef>

namespace tuff::spirv {
namespace {

using spv::BuiltIn;

struct Field {
  BuiltIn builtIn;
  bool isPerPatch;
  uint32_t offsetBytes;
};

constexpr Field kFields[] = {
    {BuiltIn::Position, false, offsetof(VertexRecordHead, position)},
    {BuiltIn::ClipDistance, false, offsetof(VertexRecordHead, clipDistances)},
    {BuiltIn::CullDistance, false, offsetof(VertexRecordHead, cullDistances)},
    {BuiltIn::PointSize, false, offsetof(VertexRecordHead, pointSize)},
    {BuiltIn::TessLevelOuter, true, offsetof(PatchRecordHead, levels.outer)},
    {BuiltIn::TessLevelInner, true, offsetof(PatchRecordHead, levels.inner)},
};

}  // namespace

std::optional<uint32_t> offsetInRecord(Record record, const IoSlot& slot) {
  const bool isPerPatch = record == Record::Patch;
  const uint32_t componentBytes = slot.component * sizeof(uint32_t);
  if (!slot.builtIn) {
    const uint32_t headBytes = isPerPatch ? sizeof(PatchRecordHead) : sizeof(VertexRecordHead);
    return headBytes + slot.location * kLocationBytes + componentBytes;
  }
  for (const Field& field : kFields) {
    if (field.builtIn == slot.builtIn && field.isPerPatch == isPerPatch) {
      return field.offsetBytes + componentBytes;
    }
  }
  return std::nullopt;
}

}  // namespace tuff::spirv
