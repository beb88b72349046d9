#include "program/graphics/stage_outputs.hpp"

#include <algorithm>

#include "ir/control.hpp"
#include "spirv/record.hpp"

namespace tuff::program {

OutputFormat OutputFormat::forShader(const spirv::EntryPoint& consumer) {
  return {.recordBytes = consumer.recordBytes(spirv::Record::InputVertex)};
}

StageOutputs::StageOutputs(const OutputFormat& format)
    : format_(format), recordWords_(format.recordBytes / sizeof(uint32_t)) {
  if (format.layout != nullptr) {
    forRasterizer_.emplace(*format.layout);
  }
}

void StageOutputs::set(const spirv::IoSlot& slot, ir::Value value) {
  if (forRasterizer_) {
    forRasterizer_->set(slot, value);
    return;
  }
  const std::optional<uint32_t> offset = offsetInRecord(spirv::Record::OutputVertex, slot);
  if (offset && *offset < format_.recordBytes) {
    recordWords_[*offset / sizeof(uint32_t)] = toWord(value);
  }
}

void StageOutputs::store(const ir::Pointer& memory, ir::U32 block) const {
  const auto owned = [](ir::Address address) { return ir::pointerTo(address, ir::Memory::Owned); };
  const ir::Pointer vertices =
      owned(TUFF_FIELD(memory, OutputMemory, vertices)) + block * format_.blockBytes();
  if (forRasterizer_) {
    const ir::Pointer control = owned(TUFF_FIELD(memory, OutputMemory, control));
    forRasterizer_->store(control + block * sizeof(ControlBlock), vertices);
    return;
  }
  const ir::Pointer record = vertices + ir::laneIndex() * format_.recordBytes;
  for (uint32_t first = 0; first < recordWords_.size();) {
    ir::Elements run{};
    uint32_t count = 0;
    while (count < run.size() && first + count < recordWords_.size() &&
           recordWords_[first + count].isSet()) {
      run[count] = recordWords_[first + count].value();
      ++count;
    }
    if (count != 0) {
      ir::Builder::current().store(record + first * sizeof(uint32_t), std::span(run).first(count));
    }
    first += std::max(count, 1U);
  }
}

}  // namespace tuff::program
