// A module's decorations, by target.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "spirv/reader/instruction.hpp"

namespace tuff::spirv {

// An id, or one member of the struct with that id.
struct Target {
  static constexpr uint32_t kWhole = ~0U;

  Target(Id id, uint32_t member = kWhole) : id(id), member(member) {}
  auto operator<=>(const Target&) const = default;

  Id id;
  uint32_t member;
};

class Decorations {
public:
  // False if the instruction is not about decorations.
  bool add(const Instruction& instruction);
  // Called once, between the last `add` and the first look-up.
  void finish();

  // The decoration's first operand, or zero if it has none.
  std::optional<uint32_t> find(Target target, spv::Decoration kind) const;
  bool has(Target target, spv::Decoration kind) const { return find(target, kind).has_value(); }
  // On any target.
  bool isUsed(spv::Decoration kind) const;

private:
  struct Entry {
    auto operator<=>(const Entry&) const = default;

    Target target;
    spv::Decoration kind;
    uint32_t value;
  };

  struct GroupUse {
    Id group;
    Target target;
  };

  void addEntry(Target target, const Instruction& decoration);
  std::vector<Entry>::const_iterator firstFrom(Target target, spv::Decoration kind) const;

  std::vector<Entry> entries_;
  std::vector<GroupUse> groupUses_;
};

}  // namespace tuff::spirv
