#include "shaders/random_expressions.hpp"

#include <algorithm>
#include <bit>

namespace tuff::test {
namespace {

using U = uint32_t;

struct Operator {
  const char* pattern;
  U (*apply)(U, U);
};

// What the lane analysis follows comes more than once.
constexpr Operator kOperators[] = {
    {"($0 + $1)", [](U a, U b) { return a + b; }},
    {"($1 + $0)", [](U a, U b) { return a + b; }},
    {"($0 - $1)", [](U a, U b) { return a - b; }},
    {"($0 * $1)", [](U a, U b) { return a * b; }},
    {"($0 * 4u + $1)", [](U a, U b) { return a * 4 + b; }},
    {"($0 / 4u + $1 % 8u)", [](U a, U b) { return a / 4 + b % 8; }},
    {"($0 & $1)", [](U a, U b) { return a & b; }},
    {"($0 | $1)", [](U a, U b) { return a | b; }},
    {"($0 ^ $1)", [](U a, U b) { return a ^ b; }},
    {"($0 << ($1 & 31u))", [](U a, U b) { return a << (b & 31); }},
    {"($0 >> ($1 & 31u))", [](U a, U b) { return a >> (b & 31); }},
    {"uint(int($0) >> ($1 & 31u))", [](U a, U b) { return U(int32_t(a) >> (b & 31)); }},
    {"($0 / max($1, 1u))", [](U a, U b) { return a / std::max(b, 1U); }},
    {"($0 % max($1, 1u))", [](U a, U b) { return a % std::max(b, 1U); }},
    {"uint(int($0) / max(int($1), 1))",
     [](U a, U b) { return U(int32_t(a) / std::max(int32_t(b), 1)); }},
    {"min($0, $1)", [](U a, U b) { return std::min(a, b); }},
    {"uint(max(int($0), int($1)))", [](U a, U b) { return U(std::max(int32_t(a), int32_t(b))); }},
    {"(uint(bitCount($0)) - $1)", [](U a, U b) { return std::popcount(a) - b; }},
    {"uint(float($0 & 255u) * 0.5 + float($1 & 255u))",
     [](U a, U b) { return (a & 255) / 2 + (b & 255); }},
    {"uint((uint64_t($0) * 3ul + uint64_t($1)) >> 2)",
     [](U a, U b) { return U((uint64_t{a} * 3 + b) >> 2); }},
    {"uvec3($0, 5u, 9u)[$1 % 3u]", [](U a, U b) { return Triple{a, 5, 9}[b % 3]; }},
};

constexpr Operator kComparisons[] = {
    {"($0 < $1)", [](U a, U b) { return U(a < b); }},
    {"(int($0) >= int($1))", [](U a, U b) { return U(int32_t(a) >= int32_t(b)); }},
    {"($0 != $1)", [](U a, U b) { return U(a != b); }},
    {"($0 % 3u == $1 % 2u)", [](U a, U b) { return U(a % 3 == b % 2); }},
    {"((($0 + $1) & 1u) == 0u)", [](U a, U b) { return U(((a + b) & 1) == 0); }},
    {"(($0 & 15u) > ($1 & 7u))", [](U a, U b) { return U((a & 15) > (b & 7)); }},
};

constexpr Operator kConnectives[] = {
    {"($0 && $1)", [](U a, U b) { return a & b; }},
    {"($0 || !$1)", [](U a, U b) { return a | (b ^ 1); }},
    {"($0 ^^ $1)", [](U a, U b) { return a ^ b; }},
};

template <class T, size_t Count>
const T& pickFrom(kit::Random& random, const T (&choices)[Count]) {
  return choices[random.below(Count)];
}

// The operands come in braces, which fixes the order in which they take random numbers.
Expression combine(const Operator& op, const std::array<Expression, 2>& operands) {
  return {fill(op.pattern, {operands[0].text, operands[1].text}), [=](const Invocation& at) {
            return op.apply(operands[0].evaluate(at), operands[1].evaluate(at));
          }};
}

Expression constantOf(U value) {
  return {glslOf(value), [=](const Invocation&) { return value; }};
}

}  // namespace

std::string fill(std::string_view pattern, const std::vector<std::string>& arguments) {
  std::string text;
  for (size_t index = 0; index < pattern.size(); ++index) {
    text += pattern[index] == '$' ? arguments.at(pattern[++index] - '0')
                                  : std::string(1, pattern[index]);
  }
  return text;
}

Expression ExpressionMaker::literal() {
  constexpr U kLiterals[] = {0, 1, 1, 2, 3, 4, 5, 7, 8, 15, 16, 33, 0x7ffffffd, 0xfffffffb};
  return constantOf(pickFrom(random_, kLiterals));
}

Expression ExpressionMaker::uniformLeaf() {
  const U index = random_.below(3);
  switch (random_.below(4)) {
    case 0:
      return {fill("push[$0]", {glslOf(index)}), constantOf(pushConstants_[index]).evaluate};
    case 1:
      return {fill("gl_WorkGroupID[$0]", {glslOf(index)}),
              [=](const Invocation& at) { return at.group[index]; }};
    default:
      return literal();
  }
}

Expression ExpressionMaker::varyingLeaf() {
  const U axis = random_.below(5) % 3;
  switch (random_.below(4)) {
    case 0:
      return {"id", [](const Invocation& at) { return at.id; }};
    case 1:
      return {"gl_LocalInvocationIndex", [](const Invocation& at) { return at.localIndex; }};
    case 2:
      return {fill("gl_LocalInvocationID[$0]", {glslOf(axis)}),
              [=](const Invocation& at) { return at.local[axis]; }};
    default:
      return {fill("gl_GlobalInvocationID[$0]", {glslOf(axis)}),
              [=, size = size_[axis]](const Invocation& at) {
                return at.group[axis] * size + at.local[axis];
              }};
  }
}

Expression ExpressionMaker::variable(Spread spread) {
  const VisibleVariable chosen = visible[random_.below(visible.size())];
  if (spread == Spread::Uniform && chosen.spread != Spread::Uniform) {
    return uniformLeaf();
  }
  if (chosen.arrayLength == 0) {
    return {variableName(chosen.number),
            [=](const Invocation& at) { return at.variables[chosen.number]; }};
  }
  const Expression index = below(chosen.arrayLength, spread);
  return {fill("$0[$1]", {variableName(chosen.number), index.text}),
          [=](const Invocation& at) { return at.variables[chosen.number + index.evaluate(at)]; }};
}

// Some of these start before the buffer or run past its end, which reads zeros.
Expression ExpressionMaker::load(Spread spread, uint32_t depth) {
  constexpr Operator kIndexing[] = {
      {"($0 + $1 % 16u)", [](U a, U b) { return a + b % 16; }},
      {"($0 * 2u + $1 % 4u)", [](U a, U b) { return a * 2 + b % 4; }},
      {"($0 * 3u - $1 % 8u)", [](U a, U b) { return a * 3 - b % 8; }},
      {"($1 % 200u - $0)", [](U a, U b) { return b % 200 - a; }},
      {"($0 / 2u + $1 % 64u * 4u)", [](U a, U b) { return a / 2 + b % 64 * 4; }},
  };
  Expression index;
  if (spread == Spread::Uniform || random_.below(3) == 0) {
    index = below(input_.size() + 3, spread);
  } else {
    const Operator& indexing = pickFrom(random_, kIndexing);
    index = combine(indexing, {varyingLeaf(), number(spread, depth - 1)});
  }
  const U width = 1U << random_.below(3);
  const U component = random_.below(width);
  const char* pattern = width == 1 ? "words[$0]" : "pick$1(vectors$1[$0], $2)";
  return {fill(pattern, {index.text, std::to_string(width), glslOf(component)}),
          [=, input = input_](const Invocation& at) {
            const U word = index.evaluate(at) * width + component;
            return word < input.size() ? input[word] : 0;
          }};
}

Expression ExpressionMaker::number(Spread spread, uint32_t depth) {
  if (random_.below(6) == 0) {
    spread = Spread::Uniform;
  }
  const U kind = random_.below(depth == 0 ? 5 : 13);
  if (kind < 3) {
    return variable(spread);
  }
  if (kind < 5) {
    return kind == 3 && spread == Spread::Any ? varyingLeaf() : uniformLeaf();
  }
  if (kind < 7) {
    return load(spread, depth);
  }
  if (kind == 7) {
    const std::array parts{condition(spread, 0), number(spread, depth - 1), number(spread, 0)};
    return {fill("($0 ? $1 : $2)", {parts[0].text, parts[1].text, parts[2].text}),
            [=](const Invocation& at) { return parts[2 - parts[0].evaluate(at)].evaluate(at); }};
  }
  const Operator& op = pickFrom(random_, kOperators);
  return combine(op, {number(spread, depth - 1), number(spread, depth - 1)});
}

Expression ExpressionMaker::condition(Spread spread, uint32_t depth) {
  if (depth > 0 && random_.below(4) == 0) {
    const Operator& connective = pickFrom(random_, kConnectives);
    return combine(connective, {condition(spread, depth - 1), condition(spread, depth - 1)});
  }
  const Operator& comparison = pickFrom(random_, kComparisons);
  return combine(comparison, {number(spread, depth), number(spread, 0)});
}

Expression ExpressionMaker::below(uint32_t limit, Spread spread) {
  if (random_.below(4) == 0) {
    return constantOf(random_.below(limit));
  }
  return combine({"($0 % $1)", [](U a, U b) { return a % b; }},
                 {number(spread, random_.below(2)), constantOf(limit)});
}

}  // namespace tuff::test
