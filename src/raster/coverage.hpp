// Finds the samples that triangles cover, in blocks of four by four pixels.
#pragma once

#include "raster/quad_list.hpp"
#include "raster/triangle_setup.hpp"

namespace tuff::raster {

// Appends the quads of the triangles that are left, until none is or the list holds a batch.
void coverTriangles(const Run& run, TriangleEdges& triangles, QuadList& quads);

}  // namespace tuff::raster
