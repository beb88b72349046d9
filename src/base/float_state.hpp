// Keeps the application's floating-point modes and flags apart from the driver's.
#pragma once

namespace tuff {

// Round to nearest, denormals kept and exceptions masked, until the end of the scope.
class DefaultFloatState {
public:
  DefaultFloatState() : saved_(__builtin_ia32_stmxcsr()) { __builtin_ia32_ldmxcsr(kDefault); }
  DefaultFloatState(const DefaultFloatState&) = delete;
  DefaultFloatState& operator=(const DefaultFloatState&) = delete;
  ~DefaultFloatState() { __builtin_ia32_ldmxcsr(saved_); }

private:
  static constexpr unsigned kDefault = 0x1f80;

  unsigned saved_;
};

}  // namespace tuff
