// Turns variables, and values that are used outside their scope, into phis.
//
// A read looks up the last assignment before it. If a loop header or the end of a block lies
// between the two, the answer is a phi there. Its operands are reads too, and wait until the
// function is complete, so no chain of blocks makes this recurse.
#pragma once

#include <unordered_map>
#include <vector>

#include "ir/builder.hpp"

namespace tuff::ir {

// A place in the function.
struct Point {
  Scope* scope;
  uint32_t time;
};

// The scope that holds the body of `scope`: itself, unless it was dissolved.
Scope* surviving(Scope* scope);

class PhiPlacer {
public:
  PhiPlacer(Builder& builder, Function& function) : builder_(builder), function_(function) {}

  Variable newVariable(Type type);
  Type typeOf(Variable variable) const { return historyOf(variable).type; }
  void write(Variable variable, Point point, Value value);
  Value read(Variable variable, Point point);

  // `value` as it is seen from `point`, which lies outside its scope.
  Value carry(Value value, Point point);

  void fillOperands();

private:
  struct Assignment {
    Point point;
    Value value;
  };

  struct History {
    Type type;
    bool isValue = false;  // Assigned once, before every read
    std::vector<Assignment> assignments;
  };

  struct Unfilled {
    Value phi;
    Scope* scope;
    Variable variable;
  };

  const History& historyOf(Variable variable) const {
    return histories_[static_cast<size_t>(variable)];
  }
  const Assignment* lastBefore(Variable variable, uint32_t time) const;
  Value phiAt(Scope& scope, Variable variable);

  Builder& builder_;
  Function& function_;
  std::vector<History> histories_;
  std::unordered_map<Value, Variable> carried_;
  std::unordered_map<uint64_t, Value> phis_;  // By scope and variable
  std::vector<Unfilled> unfilled_;
};

}  // namespace tuff::ir
