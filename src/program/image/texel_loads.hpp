// Loads the raw texels of a texture, with as few gathers as will do: they are what sampling costs.
#pragma once

#include <span>
#include <vector>

#include "program/image/bound_image.hpp"

namespace tuff::program {

// One, two, four or eight texels of one image. Each second one is expected to lie just after the
// one before. Compressed texels come back decoded.
std::vector<TexelWords> loadTexels(const resource::Format& format,
                                   std::span<const TexelPlace> places);

}  // namespace tuff::program
