// Loads and stores through pointers of every storage class.
#pragma once

#include "base/function_ref.hpp"
#include "spirv/translate/translation.hpp"

namespace tuff::spirv {

// Whether variables of the class are arrays in the IR.
constexpr bool hasSlots(spv::StorageClass storage) {
  return storage == spv::StorageClass::Function || storage == spv::StorageClass::Private ||
         storage == spv::StorageClass::Output;
}

Layout layoutOf(const Translation& translation, spv::StorageClass storage);

Scalars loadSlots(ir::Array array, ir::U32 first, const Type& type);
void storeSlots(ir::Array array, ir::U32 first, ScalarSpan scalars);

Scalars load(Translation& translation, const Object& pointer);
void store(Translation& translation, const Object& pointer, ScalarSpan scalars);

enum class Intent : uint8_t { Read, Write };

// Runs `access` on the bytes of a buffer, of push constants or of workgroup memory. This is where
// a buffer's descriptor is read.
Scalars withAddress(Translation& translation, const Object& pointer, Intent intent,
                    FunctionRef<Scalars(const ir::Pointer&)> access);

// Runs a write to a buffer or an image, in the lanes that are not helpers.
Scalars writeResource(Translation& translation, FunctionRef<Scalars()> write);

// Zeroes all workgroup memory, and waits for the rest of the workgroup.
void clearWorkgroupMemory(Translation& translation);

}  // namespace tuff::spirv
