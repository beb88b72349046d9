#include "spirv/translate/record_access.hpp"

#include <algorithm>

#include "base/bits.hpp"
#include "ir/memory.hpp"
#include "spirv/record.hpp"
#include "spirv/translate/locations.hpp"
#include "spirv/translate/variables.hpp"

namespace tuff::spirv {
namespace {

using spv::Decoration;
using spv::ExecutionModel;
using spv::StorageClass;

bool isPerPatch(const Translation& t, const Variable& variable) {
  const Type& block = variable.type->withoutArrays();
  return t.decorations().has(variable.id, Decoration::Patch) ||
         (block.kind == TypeKind::Struct && t.decorations().has({block.id, 0}, Decoration::Patch));
}

std::optional<Record> recordOf(const Translation& t, const Variable& variable) {
  const ExecutionModel model = t.entryPoint().model;
  const bool isInput = variable.storage == StorageClass::Input;
  const bool seesPrimitives =
      model == ExecutionModel::TessellationEvaluation || model == ExecutionModel::Geometry;
  if (model != ExecutionModel::TessellationControl && !(isInput && seesPrimitives)) {
    return std::nullopt;
  }
  const Record vertices = isInput ? Record::InputVertex : Record::OutputVertex;
  const auto builtIn = t.decorations().find(variable.id, Decoration::BuiltIn);
  if (!builtIn) {
    return isPerPatch(t, variable) ? Record::Patch : vertices;
  }
  for (const Record record : {vertices, Record::Patch}) {
    if (offsetInRecord(record, {.builtIn = static_cast<spv::BuiltIn>(*builtIn)})) {
      return record;
    }
  }
  return std::nullopt;
}

ir::Type widened(ir::Type type) {
  if (ir::bitCount(type) >= 32) {
    return type;
  }
  return ir::isFloat(type) ? ir::Type::F32 : ir::Type::I32;
}

Scalar converted(Scalar value, ir::Type type) {
  return ir::isFloat(type) ? value.toFloat(type) : value.toUnsigned(type);
}

// An index that is out of bounds reaches some other part of the record, and never leaves it.
ir::U32 offsetOf(Translation& t, const Variable& variable, ir::U32 slot, uint32_t accessBytes) {
  const std::span<const uint32_t> offsets = variable.recordOffsets;
  const uint32_t recordBytes = t.entryPoint().recordBytes(*variable.record);
  if (offsets.empty() || accessBytes > recordBytes) {
    rejectShader("the access does not fit variable %{}", variable.id);
  }
  slot = min(slot, static_cast<uint32_t>(offsets.size() - 1));
  const ir::U32 offset = slot.value()->isConstant()
                             ? offsets[slot.value()->literal]
                             : ir::load<uint32_t>(ir::tableOf(offsets) + slot * sizeof(uint32_t));
  return min(offset, recordBytes - accessBytes);
}

// Covers the pointee's scalars in their order.
void forEachAccess(Translation& t, const Variable& variable, const Object& pointer,
                   FunctionRef<void(const ir::Pointer&, ir::Type, uint32_t count)> access) {
  const Type& pointee = pointer.type->pointee();
  const bool isWhole = isAtVertices(t, pointer);
  t.spend(pointee.scalarCount);
  for (uint32_t vertex = 0; vertex < (isWhole ? pointee.length : 1); ++vertex) {
    const ir::Pointer record =
        t.stage().record(*variable.record, pointer.scalars[kElement].as<uint32_t>() + vertex);
    forEachRun(isWhole ? *pointee.element : pointee, Layout::Slots, {}, [&](const Run& run) {
      for (uint32_t first = 0; first < run.count; first += ir::kMaxAccessElements) {
        const uint32_t count = std::min(run.count - first, ir::kMaxAccessElements);
        const ir::U32 slot = pointer.scalars[kOffset].as<uint32_t>() + (run.offset + first);
        const uint32_t accessBytes = count * ir::sizeBytes(widened(run.type));
        access(record + offsetOf(t, variable, slot, accessBytes), run.type, count);
      }
    });
  }
}

}  // namespace

bool placeInRecord(Translation& translation, Variable& variable) {
  variable.record = recordOf(translation, variable);
  if (!variable.record) {
    return false;
  }
  Variable single = variable;
  if (variable.record != Record::Patch) {
    if (variable.type->kind != TypeKind::Array || variable.type->scalarCount == 0) {
      rejectShader("variable %{} is not an array with an element for each vertex", variable.id);
    }
    single.type = variable.type->element;
  }
  uint32_t& recordBytes = translation.entryPoint().recordBytes(*variable.record);
  for (const InterfaceScalar& scalar : describeInterface(translation, single)) {
    const std::optional<uint32_t> offset = offsetInRecord(*variable.record, scalar.input.slot);
    if (!offset) {
      rejectShader("variable %{} holds a built-in that does not belong there", variable.id);
    }
    variable.recordOffsets.push_back(*offset);
    recordBytes = std::max(recordBytes, alignUp(*offset + 1, kLocationBytes));
  }
  return true;
}

const Variable* recordVariableOf(Translation& translation, const Object& pointer) {
  const StorageClass storage = pointer.type->storage;
  if (storage != StorageClass::Input && storage != StorageClass::Output) {
    return nullptr;
  }
  const Variable& variable = variableOf(translation, pointer);
  return variable.record ? &variable : nullptr;
}

bool isAtVertices(Translation& translation, const Object& pointer) {
  const Variable* variable = recordVariableOf(translation, pointer);
  return variable != nullptr && variable->record != Record::Patch &&
         variable->type == &pointer.type->pointee();
}

Scalars loadFromRecord(Translation& translation, const Variable& variable, const Object& pointer) {
  Scalars scalars;
  const auto load = [&](const ir::Pointer& address, ir::Type type, uint32_t count) {
    const ir::Elements elements = ir::Builder::current().load(widened(type), address, count);
    for (const ir::Value element : std::span(elements).first(count)) {
      scalars.push_back(converted(Scalar(element), type));
    }
  };
  forEachAccess(translation, variable, pointer, load);
  return scalars;
}

void storeInRecord(Translation& translation, const Variable& variable, const Object& pointer,
                   ScalarSpan scalars) {
  if (variable.storage != StorageClass::Output) {
    rejectShader("an input cannot be written");
  }
  auto next = scalars.begin();
  const auto store = [&](const ir::Pointer& address, ir::Type type, uint32_t count) {
    ir::Elements elements{};
    for (uint32_t index = 0; index < count; ++index) {
      elements[index] = converted(*next++, widened(type)).value();
    }
    ir::Builder::current().store(address, std::span(elements).first(count));
  };
  forEachAccess(translation, variable, pointer, store);
}

}  // namespace tuff::spirv
