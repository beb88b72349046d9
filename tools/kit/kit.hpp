// The whole of the kit: a small Vulkan client library for the demo, the benchmark and the tests.
#pragma once

#include "kit/commands.hpp"
#include "kit/descriptors.hpp"
#include "kit/drivers.hpp"
#include "kit/environment.hpp"
#include "kit/format.hpp"
#include "kit/rendering.hpp"
