#include "transfer/copy.hpp"

#include <cstring>

namespace tuff::transfer {

void copy(const Surface& source, const Surface& destination) {
  uint64_t runBytes = rowBytes(source);
  uint32_t runCount = rowCount(source);
  if (runBytes == source.rowPitchBytes && runBytes == destination.rowPitchBytes) {
    runBytes *= runCount;
    runCount = 1;
  }
  for (uint32_t slice = 0; slice < source.sliceCount; ++slice) {
    for (uint32_t sample = 0; sample < source.sampleCount; ++sample) {
      for (uint32_t run = 0; run < runCount; ++run) {
        std::memmove(destination.texel(0, run, slice, sample), source.texel(0, run, slice, sample),
                     runBytes);
      }
    }
  }
}

void copy(WorkerPool& workers, const Surface& source, const Surface& destination) {
  forEachBand(workers, source, [&](Band band) { copy(band.of(source), band.of(destination)); });
}

void copy(WorkerPool& workers, std::span<const std::byte> source, std::byte* destination) {
  forEachPiece(workers, source.size(), [&](uint64_t offsetBytes, uint64_t pieceBytes) {
    std::memmove(destination + offsetBytes, source.data() + offsetBytes, pieceBytes);
  });
}

}  // namespace tuff::transfer
