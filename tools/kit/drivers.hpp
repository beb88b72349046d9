// Finds the manifests of Tuff and of the other CPU drivers on this machine.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tuff::kit {

struct Driver {
  std::string name;
  std::string manifest;
};

std::string executablePath();

// The Tuff that was built, or installed, together with the running program.
std::optional<Driver> findTuff();

// lavapipe and SwiftShader, as far as they are installed, in that order.
std::vector<Driver> findPeers();

}  // namespace tuff::kit
