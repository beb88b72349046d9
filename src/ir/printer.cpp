// The IR as text, for people.
#include <fmt/core.h>

#include "ir/evaluate.hpp"
#include "ir/function.hpp"

namespace tuff::ir {

namespace {

std::string operandText(const Inst& value) {
  if (!value.isConstant()) {
    return fmt::format("%{}", value.id);
  }
  return isFloat(value.type) ? fmt::format("{}f", decodeFloat({value.type, value.literal}))
                             : fmt::format("{}", value.literal);
}

std::string instText(const Inst& inst) {
  std::string text;
  if (inst.type != Type::Void) {
    text = fmt::format("%{} = {} ", inst.id, nameOf(inst.type));
  }
  text += infoOf(inst.op).name;
  if (inst.literal != 0) {
    text += fmt::format(".{}", inst.literal);
  }
  for (const Value operand : inst.operands) {
    text += ' ' + operandText(*operand);
  }
  return inst.op == Op::Exit ? fmt::format("{} to block{}", text, inst.target->id) : text;
}

void printScope(const Scope& scope, std::string& out) {
  const auto line = [&](uint32_t depth, const std::string& text) {
    out += std::string(size_t{2} * depth, ' ') + text + '\n';
  };
  const auto printPhis = [&](ScopeKind kind, uint32_t depth) {
    for (const Value phi : scope.kind == kind ? std::span(scope.phis) : std::span<const Value>()) {
      line(depth, instText(*phi));
    }
  };
  constexpr auto kKinds = std::to_array<std::string_view>({"root", "block", "loop", "subgroups"});
  line(scope.depth, fmt::format("{}{} {{", kKinds[static_cast<size_t>(scope.kind)], scope.id));
  printPhis(ScopeKind::Loop, scope.depth + 1);
  for (const Value inst : scope.body) {
    if (inst->op == Op::Nest) {
      printScope(*inst->target, out);
    } else {
      line(scope.depth + 1, instText(*inst));
    }
  }
  line(scope.depth, "}");
  printPhis(ScopeKind::Block, scope.depth);
}

}  // namespace

std::string print(const Function& function) {
  std::string out = fmt::format("{}, {} lanes\n", function.name, function.width);
  printScope(function.root(), out);
  return out;
}

}  // namespace tuff::ir
