#include "jit/dump.hpp"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cctype>
#include <fstream>

#include "base/log.hpp"
#include "base/settings.hpp"

namespace tuff::jit {

namespace {

void writeFile(const std::string& path, std::span<const std::byte> contents) {
  std::ofstream file(path, std::ios::binary);
  file.write(reinterpret_cast<const char*>(contents.data()),
             static_cast<std::streamsize>(contents.size()));
  file.close();
  if (!file) {
    logFormatted("TUFF_DUMP: cannot write {}", path);
  }
}

}  // namespace

void dumpIfAsked(const ir::Function& function, std::span<const std::byte> object) {
  const std::string folder = dumpFolder();
  if (folder.empty()) {
    return;
  }
  constexpr size_t kLongestName = 64;
  static std::atomic<uint32_t> count = 0;
  std::string name = function.name.substr(0, kLongestName);
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  const std::string stem = fmt::format("{}/{}-{:04}-{}", folder, getpid(), count++, name);
  const std::string text = ir::print(function);
  writeFile(stem + ".ir", std::as_bytes(std::span(text)));
  writeFile(stem + ".o", object);
}

}  // namespace tuff::jit
