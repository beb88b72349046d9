// Several variables that change together.
#pragma once

#include <array>

#include "ir/control.hpp"

namespace tuff::program {

template <class T, size_t Count>
class Vars {
public:
  using Values = std::array<ir::Expr<T>, Count>;

  explicit Vars(const std::array<ir::Expr<T>, Count>& first) { set(first); }

  void set(const Values& values) {
    for (size_t index = 0; index < Count; ++index) {
      variables_[index] = values[index];
    }
  }

  Values operator*() const {
    Values values;
    for (size_t index = 0; index < Count; ++index) {
      values[index] = *variables_[index];
    }
    return values;
  }

private:
  std::array<ir::Var<T>, Count> variables_;
};

// What `update` gives in the lanes where the condition holds, and `values` in the others. It only
// runs if there is such a lane.
template <class T, size_t Count, class Update>
std::array<ir::Expr<T>, Count> updatedIf(ir::Bool condition,
                                         const std::array<ir::Expr<T>, Count>& values,
                                         const Update& update) {
  Vars<T, Count> result(values);
  ir::ifThen(condition, [&] { result.set(update()); });
  return *result;
}

// Each lane runs one of the two, which give arrays of values.
template <class Then, class Otherwise>
auto chosen(ir::Bool condition, const Then& then, const Otherwise& otherwise) {
  decltype(then()) zeros;
  zeros.fill(0);
  Vars result(zeros);
  ir::ifThenElse(condition, [&] { result.set(then()); }, [&] { result.set(otherwise()); });
  return *result;
}

}  // namespace tuff::program
