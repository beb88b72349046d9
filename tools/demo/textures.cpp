#include "demo/textures.hpp"

#include <bit>

#include "shaders/demo_halve.comp.h"
#include "shaders/demo_light_map.comp.h"
#include "shaders/demo_stone.comp.h"

namespace tuff::demo {
namespace {

constexpr VkImageUsageFlags kUsage = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;

// One mip level of one stone's texture.
struct Level {
  uint32_t stone;
  uint32_t mipLevel;
  kit::Owned<VkImageView> view;
};

std::vector<Level> levelsOf(const std::vector<kit::Image>& images) {
  std::vector<Level> levels;
  for (uint32_t stone = 0; stone < images.size(); ++stone) {
    VkImageViewCreateInfo info = images[stone].viewInfo();
    info.subresourceRange.levelCount = 1;
    for (uint32_t mipLevel = 0; mipLevel < images[stone].description().mipLevels; ++mipLevel) {
      info.subresourceRange.baseMipLevel = mipLevel;
      levels.push_back({stone, mipLevel, images[stone].createView(info)});
    }
  }
  return levels;
}

}  // namespace

void dispatchOver(VkCommandBuffer commands, VkExtent3D extent) {
  vkCmdDispatch(commands, (extent.width + 7) / 8, (extent.height + 7) / 8, 1);
}

std::vector<kit::Image> paintStones(const kit::Context& context, const std::vector<Stone>& stones) {
  constexpr float kTexelsPerRadius = 380;
  std::vector<kit::Image> images;
  for (const Stone& stone : stones) {
    const uint32_t size = std::bit_ceil(static_cast<uint32_t>(stone.radius * kTexelsPerRadius));
    const auto mipLevels = static_cast<uint32_t>(std::bit_width(size));
    images.push_back(
        {context, {.width = size, .height = size, .mipLevels = mipLevels, .usage = kUsage}});
  }

  // Every level has a set of its own, with the level to write and the one above it.
  const std::vector<Level> levels = levelsOf(images);
  const kit::SetLayout layout(
      context, {{0, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE}, {1, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE}});
  kit::Descriptors sets(context, std::vector(levels.size(), &layout));
  for (uint32_t set = 0; set < levels.size(); ++set) {
    sets.write({set, 0}, kit::storageImage(levels[set].view));
    if (levels[set].mipLevel > 0) {
      sets.write({set, 1}, kit::storageImage(levels[set - 1].view));
    }
  }

  const kit::Pipeline paint(context, kit::ComputeDescription{{kStoneComp}, {&layout}});
  const kit::Pipeline halve(context, kit::ComputeDescription{{kHalveComp}, {&layout}});
  struct Paint {
    glm::vec3 hue;
    uint32_t seed;
  };
  kit::submit(context, [&](VkCommandBuffer commands) {
    sets.attach(commands);
    for (uint32_t set = 0; set < levels.size(); ++set) {
      const Level& level = levels[set];
      if (level.mipLevel == 0) {
        paint.bind(commands);
        paint.push(commands, Paint{stones[level.stone].hue, stones[level.stone].seed});
      } else {
        halve.bind(commands);
        kit::fullBarrier(commands);
      }
      sets.select(commands, paint, 0, set);
      dispatchOver(commands, images[level.stone].extent(level.mipLevel));
    }
  });
  return images;
}

kit::Image bakeLightMap(const kit::Context& context, const kit::Buffer& stones) {
  kit::Image map(context, {.width = 512, .height = 512, .usage = kUsage});
  const kit::ResourceSet set(context, {kit::storageBuffer(stones), kit::storageImage(map.view())});
  const kit::Pipeline bake(context, kit::ComputeDescription{{kLightMapComp}, {set.layout()}});
  kit::submit(context, [&](VkCommandBuffer commands) {
    set.bindWith(commands, bake);
    dispatchOver(commands, map.extent());
  });
  return map;
}

}  // namespace tuff::demo
