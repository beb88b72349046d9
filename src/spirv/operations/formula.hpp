// Instructions that work component by component, as rows of a table.
#pragma once

#include <span>
#include <variant>

#include "spirv/translate/translation.hpp"

namespace tuff::spirv {

// What the first operand must be.
enum class Domain : uint8_t { Boolean, Integer, Float };

// The two that take ir::F32 serve other widths by converting.
using Formula =
    std::variant<ir::Op, Scalar (*)(Scalar), Scalar (*)(Scalar, Scalar),
                 Scalar (*)(Scalar, Scalar, Scalar), Scalar (*)(Scalar, Scalar, Scalar, Scalar),
                 ir::F32 (*)(ir::F32), ir::F32 (*)(ir::F32, ir::F32)>;

template <class Key>
struct FormulaRow {
  Key key;
  Domain domain;
  Formula formula;
};

void checkDomain(Scalar value, Domain domain);

// A scalar operand stands for each component. An integer result takes the result type's width.
void applyFormula(Translation& t, const Instruction& instruction, Domain domain,
                  const Formula& formula);

// Null if the table has no row with that key.
template <class Row, size_t Count, class Key>
const Row* findRow(const Row (&table)[Count], Key key) {
  for (const Row& row : table) {
    if (static_cast<uint32_t>(row.key) == static_cast<uint32_t>(key)) {
      return &row;
    }
  }
  return nullptr;
}

template <class Row, size_t Count, class Key>
bool applyTable(Translation& t, const Instruction& instruction, const Row (&table)[Count],
                Key key) {
  const Row* row = findRow(table, key);
  if (row != nullptr) {
    applyFormula(t, instruction, row->domain, row->formula);
  }
  return row != nullptr;
}

Scalars mapScalars(ScalarSpan scalars, FunctionRef<Scalar(Scalar)> function);

// Two results for each component.
struct ScalarPair {
  Scalar first;
  Scalar second;
};

// All the first results, then all the second ones: a struct of two members.
Scalars mapToPairs(size_t count, FunctionRef<ScalarPair(size_t index)> function);

}  // namespace tuff::spirv
