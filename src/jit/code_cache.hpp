// Compiled images, found by the IR that they were compiled from.
//
// Building IR takes a small part of the time that compiling it does, and the IR holds everything
// that shapes the code. So one key serves every kind of program, and can forget no state.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "jit/compiler.hpp"

namespace tuff::jit {

using CodeKey = std::array<uint64_t, 2>;
using SharedImage = std::shared_ptr<const std::vector<std::byte>>;

CodeKey keyOf(const ir::Function& function, const Target& target);

// May be used on any number of threads at once.
class CodeCache {
public:
  // Beyond the budget, the oldest images are dropped.
  explicit CodeCache(size_t budgetBytes = SIZE_MAX) : budgetBytes_(budgetBytes) {}

  // Null if there is none.
  SharedImage find(const CodeKey& key) const;
  void add(const CodeKey& key, const SharedImage& image);
  void addAll(const CodeCache& other);

  // A run of records, each with a checksum, so that any leading part of it can be read.
  struct Saved {
    std::vector<std::byte> records;
    bool isWhole = true;
  };
  Saved save(size_t maxBytes) const;
  // Takes the records of this build of the driver, up to the first that is damaged.
  void restore(std::span<const std::byte> records);

private:
  mutable std::mutex mutex_;
  std::map<CodeKey, SharedImage> images_;
  std::deque<CodeKey> oldestFirst_;
  size_t sizeBytes_ = 0;
  size_t budgetBytes_;
};

}  // namespace tuff::jit
