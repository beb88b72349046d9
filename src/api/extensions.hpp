// The extensions that the driver has, and sets of them.
#pragma once

#include <bitset>
#include <span>
#include <string_view>

namespace tuff::api {

enum class ExtensionKind : bool { Instance, Device };

class ExtensionSet {
public:
  static constexpr size_t kCapacity = 256;

  // Fails, with its name, on an extension that is not supported.
  ExtensionSet(ExtensionKind kind, std::span<const char* const> names);

  bool contains(std::string_view name) const;

private:
  std::bitset<kCapacity> members_;
};

}  // namespace tuff::api
