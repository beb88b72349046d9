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

// The Tuff that was built, or installed, together with the running program.
std::optional<Driver> findTuff();

// lavapipe and SwiftShader, as far as they are installed, in that order.
std::vector<Driver> findPeers();

// "tuff", a peer's name or the path of any manifest, as a user would give it. Throws if it is none.
Driver findDriver(const std::string& nameOrManifest);

}  // namespace tuff::kit
