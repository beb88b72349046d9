#include "program/program_context.hpp"

#include "program/blit_program.hpp"
#include "program/image/routine_cache.hpp"

namespace tuff::program {

ProgramContext::ProgramContext(jit::Target target)
    : target_(std::move(target)),
      routines_(std::make_unique<RoutineCache>(target_)),
      blits_(std::make_unique<BlitPrograms>(target_)) {}

ProgramContext::~ProgramContext() = default;

}  // namespace tuff::program
