// What the tests of the core API share.
#pragma once

#include <algorithm>
#include <filesystem>
#include <string>

#include "support/fixture.hpp"

namespace tuff::test {

inline auto threadCount() {
  const std::filesystem::directory_iterator threads("/proc/self/task");
  return std::distance(begin(threads), end(threads));
}

// `action` must return `result`, and print one line that has `cause` in it.
template <typename Action>
void expectRefusal(VkResult result, const std::string& cause, const Action& action) {
  const std::string text = captureStderr([&] { EXPECT_EQ(action(), result) << cause; });
  EXPECT_EQ(std::count(text.begin(), text.end(), '\n'), 1) << text;
  EXPECT_NE(text.find(cause), std::string::npos) << text;
}

}  // namespace tuff::test
