// A change to an environment variable that lasts for one scope.
#pragma once

#include <optional>
#include <string>

namespace tuff::kit {

class ScopedVariable {
public:
  ScopedVariable(std::string name, const std::string& value);
  ScopedVariable(const ScopedVariable&) = delete;
  ScopedVariable& operator=(const ScopedVariable&) = delete;
  ~ScopedVariable();

private:
  std::string name_;
  std::optional<std::string> previous_;
};

}  // namespace tuff::kit
