// What all programs of one device share.
#pragma once

#include <memory>

#include "jit/compiler.hpp"

namespace tuff::program {

class BlitPrograms;
class RoutineCache;

class ProgramContext {
public:
  explicit ProgramContext(jit::Target target);
  ~ProgramContext();

  const jit::Target& target() const { return target_; }
  // The image routines, specialised on descriptors' state keys.
  RoutineCache& routines() const { return *routines_; }
  BlitPrograms& blits() const { return *blits_; }

private:
  jit::Target target_;
  std::unique_ptr<RoutineCache> routines_;
  std::unique_ptr<BlitPrograms> blits_;
};

}  // namespace tuff::program
