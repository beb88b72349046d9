// Random integer expressions: their GLSL, and their meaning on the host.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "kit/random.hpp"

namespace tuff::test {

using Triple = std::array<uint32_t, 3>;

struct Invocation {
  Triple local;
  Triple group;
  uint32_t localIndex;
  uint32_t id;                      // Unique in the dispatch; `id` in the shader
  std::vector<uint32_t> variables;  // Variable n is `vn`
};

struct Expression {
  std::string text;
  std::function<uint32_t(const Invocation&)> evaluate;
};

// Whether a value must be the same in the whole workgroup.
enum class Spread : uint8_t { Uniform, Any };

struct VisibleVariable {
  uint32_t number;
  Spread spread;
  bool isAssignable;
  uint32_t arrayLength = 0;  // An array takes that many numbers
};

class ExpressionMaker {
public:
  ExpressionMaker(kit::Random& random, const Triple& size, std::span<const uint32_t> pushConstants,
                  std::span<const uint32_t> input)
      : random_(random), size_(size), pushConstants_(pushConstants), input_(input) {}

  Expression number(Spread spread, uint32_t depth = 2);
  Expression condition(Spread spread, uint32_t depth = 1);
  Expression below(uint32_t limit, Spread spread);

  std::vector<VisibleVariable> visible;

private:
  Expression literal();
  Expression uniformLeaf();
  Expression varyingLeaf();
  Expression variable(Spread spread);
  Expression load(Spread spread, uint32_t depth);

  kit::Random& random_;
  Triple size_;
  std::span<const uint32_t> pushConstants_;
  std::span<const uint32_t> input_;
};

inline std::string glslOf(uint32_t value) {
  return std::to_string(value) + "u";
}

inline std::string variableName(uint32_t number) {
  return "v" + std::to_string(number);
}

// Puts the arguments in the place of $0, $1 and so on.
std::string fill(std::string_view pattern, const std::vector<std::string>& arguments);

}  // namespace tuff::test
