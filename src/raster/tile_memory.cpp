#include "raster/tile_memory.hpp"

#include "base/error.hpp"
#include "raster/quad_order.hpp"
#include "transfer/resolve.hpp"

namespace tuff::raster {
namespace {

using program::kSamplePitchTexels;
using resource::Surface;

constexpr uint32_t kTileTexels = kTileSize * kTileSize;

}  // namespace

Planes::Planes(const Pass& pass) {
  std::copy(pass.colors.begin(), pass.colors.end(), attachments.begin());
  attachments[program::kDepthPlane] = pass.depth;
  attachments[program::kStencilPlane] = pass.stencil;
  for (uint32_t plane = 0; plane < kPlaneCount; ++plane) {
    const Attachment& attachment = attachments[plane];
    const resource::Format* format = attachment.surface.format;
    if (format == nullptr) {
      continue;
    }
    if (!fitsTiles(*format)) {
      fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "cannot render to format {}",
           static_cast<uint32_t>(format->vk));
    }
    const PlaneMask bit = 1U << plane;
    const bool resolves = attachment.resolveMode != VK_RESOLVE_MODE_NONE &&
                          attachment.resolveSurface.format != nullptr;
    present |= bit;
    cleared |= attachment.clears ? bit : 0;
    stored |= attachment.stores ? bit : 0;
    resolved |= resolves ? bit : 0;
    readByShaders |= attachment.shadersMayRead ? bit : 0;
    if (attachment.clears) {
      clearPatterns[plane] = transfer::FillPattern(*format, attachment.clearValue);
    }
  }
}

void TileMemory::beginPass(const Planes& planes) {
  planes_ = &planes;
  memory_.reset();
  const auto allocate = [&](size_t sizeBytes) {
    return static_cast<std::byte*>(memory_.allocate(sizeBytes, kCacheLineBytes));
  };
  forEachBit(planes.present, [&](uint32_t plane) {
    const Surface& surface = planes.attachments[plane].surface;
    addresses_[plane] =
        allocate(size_t{kSamplePitchTexels} * surface.sampleCount * surface.format->blockBytes);
  });
  resolveBuffer_ =
      planes.resolved != 0 ? allocate(kTileTexels * resource::kMaxTexelBytes) : nullptr;
}

void TileMemory::beginTile(const Rect& pixels, uint32_t layer, PlaneMask unclearedPlanes) {
  constexpr int32_t kCornerMask = -int32_t{kTileSize};
  pixels_ = pixels;
  inTile_ = pixels.relativeTo(pixels.left & kCornerMask, pixels.top & kCornerMask);
  layer_ = layer;
  uncleared_ = unclearedPlanes;
  loaded_ = 0;
  changed_ = 0;
}

// Filling and resolving do not care about the order of texels.
Surface TileMemory::asRow(uint32_t plane) const {
  const Surface& surface = planes_->attachments[plane].surface;
  return {.base = addresses_[plane],
          .format = surface.format,
          .width = alignUp<uint32_t>(inTile_.bottom, 2) * kTileSize,
          .height = 1,
          .sliceCount = 1,
          .sampleCount = surface.sampleCount,
          .samplePitchBytes = kSamplePitchTexels * surface.format->blockBytes};
}

Surface TileMemory::partOf(const Surface& surface) const {
  return transfer::crop(surface.slices(layer_, 1), pixels_.toVulkan());
}

void TileMemory::load(PlaneMask planes) {
  forEachBit(planes & uncleared_,
             [&](uint32_t plane) { transfer::fill(asRow(plane), planes_->clearPatterns[plane]); });
  forEachBit(planes & ~uncleared_, [&](uint32_t plane) {
    copyToTile(partOf(planes_->attachments[plane].surface), inTile_, addresses_[plane]);
  });
  loaded_ |= planes;
  changed_ |= planes & uncleared_;
  uncleared_ &= ~planes;
}

void TileMemory::clear(uint32_t plane, const Rect& pixels, const transfer::FillPattern& pattern) {
  const PlaneMask bit = 1U << plane;
  const Rect part = pixels & pixels_;
  if (part == pixels_) {
    transfer::fill(asRow(plane), pattern);
    loaded_ |= bit;
    changed_ |= bit;
    uncleared_ &= ~bit;
    return;
  }
  use(bit, bit);
  // A surface whose rows are all the same row.
  std::array<std::byte, kTileSize * resource::kMaxTexelBytes> row;
  const Surface& surface = planes_->attachments[plane].surface;
  pattern.write(row.data(), kTileSize * surface.format->blockBytes);
  copyToTile({.base = row.data(), .format = surface.format, .sampleCount = surface.sampleCount},
             part.relativeTo(pixels_.left - inTile_.left, pixels_.top - inTile_.top),
             addresses_[plane]);
}

void TileMemory::writeBack(PlaneMask planes) {
  forEachBit(planes & changed_, [&](uint32_t plane) {
    copyFromTile(partOf(planes_->attachments[plane].surface), inTile_, addresses_[plane]);
  });
  changed_ &= ~planes;
}

PlaneMask TileMemory::suspend() {
  writeBack(changed_);
  return uncleared_;
}

void TileMemory::finish() {
  const PlaneMask untouched = uncleared_;
  use(planes_->resolved & ~untouched, 0);
  writeBack(planes_->stored);
  forEachBit(planes_->stored & untouched, [&](uint32_t plane) {
    transfer::fill(partOf(planes_->attachments[plane].surface), planes_->clearPatterns[plane]);
  });
  forEachBit(planes_->resolved, [&](uint32_t plane) {
    const Attachment& attachment = planes_->attachments[plane];
    const Surface target = partOf(attachment.resolveSurface);
    if (((untouched >> plane) & 1) != 0) {
      transfer::fill(target, planes_->clearPatterns[plane]);
      return;
    }
    Surface resolved = asRow(plane);
    resolved.base = resolveBuffer_;
    resolved.sampleCount = 1;
    transfer::resolve(asRow(plane), resolved, attachment.resolveMode);
    copyFromTile(target, inTile_, resolveBuffer_);
  });
}

}  // namespace tuff::raster
