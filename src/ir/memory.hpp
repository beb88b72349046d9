// Typed loads and stores.
//
// Keep what varies by lane in a pointer's 32-bit offset, and its base uniform. Offsets that step
// evenly across all lanes, or across aligned runs of four or eight, become plain vector accesses.
#pragma once

#include <array>
#include <span>

#include "ir/expr.hpp"

namespace tuff::ir {

inline Address param(uint32_t index) {
  return Address::of(Builder::current().param(index));
}

inline Pointer pointerTo(Address base, Memory memory) {
  return {.base = base.value(), .offset = U32(0).value(), .memory = memory};
}

inline Pointer boundedPointerTo(Address base, U32 limitBytes, Memory memory) {
  Pointer pointer = pointerTo(base, memory);
  pointer.limit = limitBytes.value();
  return pointer;
}

inline Pointer operator+(Pointer pointer, U32 bytes) {
  pointer.offset = (U32::of(pointer.offset) + bytes).value();
  return pointer;
}

// Constant data that travels with the code.
template <class T>
Pointer tableOf(std::span<const T> data) {
  return pointerTo(Address::of(Builder::current().table(std::as_bytes(data))), Memory::Invariant);
}

template <class T, size_t Count>
std::array<Expr<T>, Count> loadSeveral(const Pointer& pointer) {
  static_assert(Count <= kMaxAccessElements);
  const Elements elements = Builder::current().load(typeOf<T>(), pointer, Count);
  std::array<Expr<T>, Count> result;
  for (size_t index = 0; index < Count; ++index) {
    result[index] = Expr<T>::of(elements[index]);
  }
  return result;
}

template <class T>
Expr<T> load(const Pointer& pointer) {
  return loadSeveral<T, 1>(pointer)[0];
}

template <class T, size_t Count>
void storeSeveral(const Pointer& pointer, const std::array<Expr<T>, Count>& values) {
  std::array<Value, Count> elements{};
  for (size_t index = 0; index < Count; ++index) {
    elements[index] = values[index].value();
  }
  Builder::current().store(pointer, elements);
}

template <class T>
void store(const Pointer& pointer, Expr<T> value) {
  storeSeveral(pointer, std::array{value});
}

// Pointers in host structs are addresses in the IR, and enums are their integers.
template <class Member>
using FieldType = typename std::conditional_t<
    std::is_enum_v<Member>, std::underlying_type<Member>,
    std::conditional<std::is_pointer_v<Member>, uint64_t, Member>>::type;

// Where a member of a host struct lies, given a pointer to the struct.
#define TUFF_MEMBER(pointer, Struct, member) \
  ((pointer) + static_cast<uint32_t>(offsetof(Struct, member)))

// Loads that member, with its own type.
#define TUFF_FIELD(pointer, Struct, member)                                                 \
  ::tuff::ir::load<                                                                         \
      ::tuff::ir::FieldType<std::remove_cvref_t<decltype(std::declval<Struct>().member)>>>( \
      TUFF_MEMBER(pointer, Struct, member))

}  // namespace tuff::ir
