// The GoogleTest fixture that gives a test Tuff, and a peer driver to compare it with.
//
//   TEST_F(TuffTest, Doubles) {
//     const ComputeJob job{.shader = "...GLSL...", .buffers = {std::vector<int>{1, 2}}};
//     EXPECT_EQ(runCompute(context(), job)[0].as<int>(), (std::vector<int>{2, 4}));
//     TUFF_SKIP_WITHOUT_PEER();
//     EXPECT_EQ(runCompute(context(), job), runCompute(peer(), job));
//   }
#pragma once

#include <gtest/gtest.h>

#include <memory>
#include <string>

#include "support/jobs.hpp"

namespace tuff::test {

// The manifest of the Tuff in this build tree. To check the tests themselves, the environment
// variable TEST_DRIVER can put "lavapipe" or "swiftshader" in its place.
std::string tuffManifest();

// A new instance and device on Tuff, whatever `options.manifest` says. Throws on any other device.
std::unique_ptr<kit::Context> openTuff(kit::ContextOptions options = {});

bool hasPeer();

// Each test gets its own contexts, on first use, so it can set `options` and the environment
// (kit::ScopedVariable) before that. Anything that the validation layer says fails the test.
class TuffTest : public testing::Test {
protected:
  const kit::Context& context();
  VkDevice device() { return context().device(); }
  // The first installed peer. Use TUFF_SKIP_WITHOUT_PEER first.
  const kit::Context& peer();

  void TearDown() override;

  kit::ContextOptions options;

private:
  std::unique_ptr<kit::Context> context_;
  std::unique_ptr<kit::Context> peer_;
};

// What `action` writes to standard error, from this program or from the driver.
template <typename Action>
std::string captureStderr(const Action& action) {
  testing::internal::CaptureStderr();
  try {
    action();
  } catch (...) {
    testing::internal::GetCapturedStderr();
    throw;
  }
  return testing::internal::GetCapturedStderr();
}

// The result of the first kit call in `action` that fails, or VK_SUCCESS.
template <typename Action>
VkResult resultOf(const Action& action) {
  try {
    action();
  } catch (const kit::Error& error) {
    return error.result();
  }
  return VK_SUCCESS;
}

}  // namespace tuff::test

#define TUFF_SKIP_WITHOUT_PEER()                                     \
  if (!::tuff::test::hasPeer()) {                                    \
    GTEST_SKIP() << "neither lavapipe nor SwiftShader is installed"; \
  }
