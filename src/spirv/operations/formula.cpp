#include "spirv/operations/formula.hpp"

#include <array>
#include <utility>

namespace tuff::spirv {
namespace {

constexpr size_t kMaxFormulaOperands = 4;

size_t arityOf(ir::Op op) {
  return ir::infoOf(op).operandCount;
}

template <class Result, class... Parameters>
size_t arityOf(Result (*)(Parameters...)) {
  return sizeof...(Parameters);
}

Scalar evaluate(ir::Op op, ScalarSpan operands) {
  return apply(op, operands);
}

template <class Number, class... Parameters>
Scalar evaluate(Number (*function)(Parameters...), ScalarSpan operands) {
  const auto callWith = [&]<size_t... Index>(std::index_sequence<Index...>) {
    if constexpr (std::is_same_v<Number, Scalar>) {
      return function(operands[Index]...);
    } else {
      const Scalar result =
          function(ir::F32::of(operands[Index].toFloat(ir::Type::F32).value())...);
      return result.toFloat(operands[0].type());
    }
  };
  return callWith(std::index_sequence_for<Parameters...>());
}

}  // namespace

void checkDomain(Scalar value, Domain domain) {
  const Domain actual = ir::isFloat(value.type())     ? Domain::Float
                        : ir::isInteger(value.type()) ? Domain::Integer
                                                      : Domain::Boolean;
  if (actual != domain) {
    rejectShader("an operand cannot be {}", ir::nameOf(value.type()));
  }
}

void applyFormula(Translation& t, const Instruction& instruction, Domain domain,
                  const Formula& formula) {
  const Type& type = t.type(instruction.type);
  const size_t arity = std::visit([](auto function) { return arityOf(function); }, formula);
  if (!type.isNumeric() || instruction.size() != arity) {
    rejectShader("needs {} operands and a numeric result", arity);
  }
  std::array<ScalarSpan, kMaxFormulaOperands> vectors;
  for (size_t index = 0; index < arity; ++index) {
    const bool isScalar = t.numbers(instruction[index]).size() == 1;
    vectors[index] = t.numbers(instruction[index], isScalar ? 1 : type.scalarCount);
  }
  checkDomain(vectors[0][0], domain);
  Scalars results(type.scalarCount);
  for (size_t component = 0; component < results.size(); ++component) {
    std::array<Scalar, kMaxFormulaOperands> operands;
    for (size_t index = 0; index < arity; ++index) {
      operands[index] = vectors[index][component % vectors[index].size()];
    }
    const Scalar result = std::visit(
        [&](auto function) { return evaluate(function, ScalarSpan(operands).first(arity)); },
        formula);
    const bool resizes = ir::isInteger(result.type()) && ir::isInteger(type.scalar);
    results[component] = resizes ? result.toSigned(type.scalar) : result;
  }
  t.define(instruction, std::move(results));
}

Scalars mapScalars(ScalarSpan scalars, FunctionRef<Scalar(Scalar)> function) {
  Scalars results;
  results.reserve(scalars.size());
  for (const Scalar scalar : scalars) {
    results.push_back(function(scalar));
  }
  return results;
}

Scalars mapToPairs(size_t count, FunctionRef<ScalarPair(size_t)> function) {
  Scalars results(2 * count);
  for (size_t index = 0; index < count; ++index) {
    const auto [first, second] = function(index);
    results[index] = first;
    results[count + index] = second;
  }
  return results;
}

}  // namespace tuff::spirv
