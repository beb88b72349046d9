#include "resource/format.hpp"

#include <algorithm>
#include <string_view>

#include "base/error.hpp"

namespace tuff::resource {
namespace {

constexpr Numeric numericIn(std::string_view name) {
  constexpr std::array<std::string_view, 9> kSuffixes = {
      "_UNORM", "_SNORM", "_USCALED", "_SSCALED", "_UINT", "_SINT", "_UFLOAT", "_SFLOAT", "_SRGB"};
  size_t index = 0;
  while (name.find(kSuffixes[index]) == std::string_view::npos) {
    ++index;
  }
  return static_cast<Numeric>(index);
}

constexpr bool isDigit(char character) {
  return character >= '0' && character <= '9';
}

// A format's name spells out its channels: from the lowest address up, or for a packed format from
// the highest bit down. Only the width after "PACK" is a number that follows no channel's letter.
constexpr Format plain(VkFormat vk, std::string_view name) {
  Format format{.vk = vk, .numeric = numericIn(name), .planeFormats = {vk}};
  const std::string_view fields = name.substr(0, name.find("_PACK"));
  uint32_t totalBits = 0;
  for (size_t at = 0; at < fields.size();) {
    const char letter = fields[at++];
    uint8_t bits = 0;
    for (; at < fields.size() && isDigit(fields[at]); ++at) {
      bits = bits * 10 + (fields[at] - '0');
    }
    const size_t role = std::string_view("RGBADS").find(letter);
    if (bits != 0 && role != std::string_view::npos) {
      format.channels[role < 4 ? role : 0] = {static_cast<uint8_t>(totalBits), bits};
      format.aspects =
          role < 4 ? VK_IMAGE_ASPECT_COLOR_BIT : VK_IMAGE_ASPECT_DEPTH_BIT << (role - 4);
    } else if (bits != 0 && letter == 'E') {
      format.encoding = Encoding::SharedExponent;
    }
    totalBits += bits;
  }
  for (Channel& channel : format.channels) {
    if (channel.bits != 0 && fields.size() != name.size()) {
      channel.shift = totalBits - channel.shift - channel.bits;
    }
  }
  format.blockBytes = totalBits / 8;
  return format;
}

constexpr Format depthAndStencil(VkFormat vk, VkFormat depth) {
  return {.vk = vk,
          .encoding = Encoding::Planes,
          .numeric = depth == VK_FORMAT_D32_SFLOAT ? Numeric::Sfloat : Numeric::Unorm,
          .aspects = VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT,
          .planeCount = 2,
          .planeFormats = {depth, VK_FORMAT_S8_UINT}};
}

#define PLAIN(name) plain(VK_FORMAT_##name, #name)
#define FIXED_POINT(channels, pack)                                                              \
  PLAIN(channels##_UNORM##pack), PLAIN(channels##_SNORM##pack), PLAIN(channels##_USCALED##pack), \
      PLAIN(channels##_SSCALED##pack), PLAIN(channels##_UINT##pack), PLAIN(channels##_SINT##pack)
#define FAMILY_8(channels, pack) FIXED_POINT(channels, pack), PLAIN(channels##_SRGB##pack)
#define FAMILY_16(channels) FIXED_POINT(channels, ), PLAIN(channels##_SFLOAT)
#define FAMILY_32(channels) PLAIN(channels##_UINT), PLAIN(channels##_SINT), PLAIN(channels##_SFLOAT)

// In the order of VkFormat.
constexpr auto kFormats = [] {
  auto formats = std::to_array<Format>({
      {},
      PLAIN(R4G4_UNORM_PACK8),
      PLAIN(R4G4B4A4_UNORM_PACK16),
      PLAIN(B4G4R4A4_UNORM_PACK16),
      PLAIN(R5G6B5_UNORM_PACK16),
      PLAIN(B5G6R5_UNORM_PACK16),
      PLAIN(R5G5B5A1_UNORM_PACK16),
      PLAIN(B5G5R5A1_UNORM_PACK16),
      PLAIN(A1R5G5B5_UNORM_PACK16),
      FAMILY_8(R8, ),
      FAMILY_8(R8G8, ),
      FAMILY_8(R8G8B8, ),
      FAMILY_8(B8G8R8, ),
      FAMILY_8(R8G8B8A8, ),
      FAMILY_8(B8G8R8A8, ),
      FAMILY_8(A8B8G8R8, _PACK32),
      FIXED_POINT(A2R10G10B10, _PACK32),
      FIXED_POINT(A2B10G10R10, _PACK32),
      FAMILY_16(R16),
      FAMILY_16(R16G16),
      FAMILY_16(R16G16B16),
      FAMILY_16(R16G16B16A16),
      FAMILY_32(R32),
      FAMILY_32(R32G32),
      FAMILY_32(R32G32B32),
      FAMILY_32(R32G32B32A32),
      PLAIN(B10G11R11_UFLOAT_PACK32),
      PLAIN(E5B9G9R9_UFLOAT_PACK32),
      PLAIN(D16_UNORM),
      PLAIN(X8_D24_UNORM_PACK32),
      PLAIN(D32_SFLOAT),
      PLAIN(S8_UINT),
      depthAndStencil(VK_FORMAT_D16_UNORM_S8_UINT, VK_FORMAT_D16_UNORM),
      depthAndStencil(VK_FORMAT_D24_UNORM_S8_UINT, VK_FORMAT_X8_D24_UNORM_PACK32),
      depthAndStencil(VK_FORMAT_D32_SFLOAT_S8_UINT, VK_FORMAT_D32_SFLOAT),
      PLAIN(A4R4G4B4_UNORM_PACK16),
      PLAIN(A4B4G4R4_UNORM_PACK16),
  });
  for (size_t row = 0; row < formats.size(); ++row) {
    formats[row].id = static_cast<FormatId>(row);
  }
  return formats;
}();

static_assert(kFormats.size() <= 256);
static_assert(std::is_sorted(kFormats.begin(), kFormats.end(),
                             [](const Format& a, const Format& b) { return a.vk < b.vk; }));

}  // namespace

uint32_t Format::planeOf(VkImageAspectFlags aspect) const {
  return aspect == VK_IMAGE_ASPECT_STENCIL_BIT && hasDepth() ? 1 : 0;
}

const Format& Format::plane(uint32_t index) const {
  return planeCount == 1 ? *this : formatOf(planeFormats[index]);
}

const Format* findFormat(VkFormat format) {
  const std::span<const Format> rows = allFormats();
  const auto row = std::partition_point(rows.begin(), rows.end(),
                                        [&](const Format& other) { return other.vk < format; });
  return row != rows.end() && row->vk == format ? &*row : nullptr;
}

const Format& formatOf(VkFormat format) {
  const Format* row = findFormat(format);
  if (row == nullptr) {
    fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "format {} is not supported", static_cast<int>(format));
  }
  return *row;
}

const Format& formatOf(FormatId id) {
  const auto row = static_cast<size_t>(id);
  return kFormats[row < kFormats.size() ? row : 0];
}

std::span<const Format> allFormats() {
  return std::span(kFormats).subspan(1);
}

}  // namespace tuff::resource
