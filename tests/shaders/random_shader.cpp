// Each statement is made together with its meaning. The host runs a whole workgroup in step, one
// statement at a time, so barriers and subgroups need nothing special.
#include "shaders/random_shader.hpp"

#include <algorithm>
#include <bitset>
#include <numeric>
#include <utility>

#include "shaders/random_expressions.hpp"

namespace tuff::test {
namespace {

constexpr Triple kSizes[] = {{64, 1, 1}, {16, 1, 1}, {8, 8, 1},  {4, 4, 3}, {7, 3, 1},  {33, 1, 1},
                             {1, 1, 1},  {2, 2, 1},  {24, 2, 1}, {5, 1, 1}, {1, 20, 1}, {12, 3, 2}};
constexpr uint32_t kCounters = 8;
constexpr uint32_t kRows = 8;
constexpr uint32_t kLongestStride = 4;
constexpr uint32_t kSubgroupLanes = 16;

constexpr const char* kPrologue = R"(
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
layout(local_size_x = $0, local_size_y = $1, local_size_z = $2) in;
layout(push_constant) uniform Push { uint push[3]; };
layout(binding = 0) readonly buffer Words { uint words[]; };
layout(binding = 0) readonly buffer Vectors2 { uvec2 vectors2[]; };
layout(binding = 0) readonly buffer Vectors4 { uvec4 vectors4[]; };
layout(binding = 1) buffer Results { uint results[]; };
layout(binding = 1) buffer Results2 { uvec2 results2[]; };
layout(binding = 1) buffer Results4 { uvec4 results4[]; };
shared uint exchange[$3];
uint id;
uint pick2(uvec2 v, uint c) { return v[c]; }
uint pick4(uvec4 v, uint c) { return v[c]; }
)";

using Mask = std::bitset<128>;

struct Workgroup {
  template <class Action>
  void forEachActive(const Action& action) {
    for (Invocation& invocation : invocations) {
      if (active[invocation.localIndex]) {
        action(invocation);
      }
    }
  }

  Mask where(const Expression& condition) {
    Mask mask;
    forEachActive([&](const Invocation& at) { mask[at.localIndex] = condition.evaluate(at) != 0; });
    return mask;
  }

  std::vector<uint32_t>& results;
  std::vector<Invocation> invocations;
  Mask active;
  // Those that wait at the end of the innermost construct of each kind.
  Mask broken;
  Mask continued;
};

struct Statement {
  std::string text;
  std::function<void(Workgroup&)> run = [](Workgroup&) {};
};

Statement operator+(const Statement& first, const Statement& second) {
  return {first.text + second.text, [first = first.run, second = second.run](Workgroup& group) {
            first(group);
            second(group);
          }};
}

template <class Action>
Statement eachInvocation(std::string text, const Action& action) {
  return {std::move(text), [=](Workgroup& group) { group.forEachActive(action); }};
}

Statement assign(const std::string& prefix, uint32_t number, const Expression& value) {
  return eachInvocation(fill("$0$1 = $2;\n", {prefix, variableName(number), value.text}),
                        [=](Invocation& at) { at.variables[number] = value.evaluate(at); });
}

// What a statement may do at its place.
struct Place {
  uint32_t depth = 0;
  bool isConverged = false;  // The whole workgroup is here, and must stay together
  bool mayBreak = false;
  bool mayContinue = false;
  bool mayReturn = false;
};

struct Function {
  Statement body;
  uint32_t firstParameter;  // An `in`, then an `inout`
};

class ShaderMaker {
public:
  ShaderMaker(kit::Random& random, RandomShader& shader)
      : random_(random),
        shader_(shader),
        size_(kSizes[random.below(std::size(kSizes))]),
        make_(random, size_, shader.pushConstants, shader.input) {}

  void make() {
    std::string text = fill(
        kPrologue, {glslOf(size_[0]), glslOf(size_[1]), glslOf(size_[2]), glslOf(groupSize())});
    const uint32_t global = addVariable(Spread::Any, true);
    text += fill("uint $0 = 0u;\n", {variableName(global)});
    for (uint32_t count = random_.below(3); count > 0; --count) {
      text += function();
    }
    Statement main = locals(Spread::Uniform);
    main = main + block({.depth = 3, .isConverged = true});
    main = main + summary(0);
    main = main + block({.depth = 3, .mayReturn = true});
    main = main + summary(1);
    shader_.glsl = text + fill(
                              "void main() {\nid = (gl_WorkGroupID.y * gl_NumWorkGroups.x + "
                              "gl_WorkGroupID.x) * $0 + gl_LocalInvocationIndex;\n$1}\n",
                              {glslOf(groupSize()), main.text});
    shader_.expected.resize(kCounters + kRows * kLongestStride * invocationCount());
    for (uint32_t group = 0; group < invocationCount() / groupSize(); ++group) {
      Workgroup workgroup = start(group);
      main.run(workgroup);
    }
  }

private:
  uint32_t groupSize() const { return size_[0] * size_[1] * size_[2]; }
  uint32_t invocationCount() const { return groupSize() * shader_.groups[0] * shader_.groups[1]; }

  Workgroup start(uint32_t group) const {
    Workgroup workgroup{shader_.expected};
    for (uint32_t index = 0; index < groupSize(); ++index) {
      workgroup.active.set(index);
      workgroup.invocations.push_back(
          {{index % size_[0], index / size_[0] % size_[1], index / size_[0] / size_[1]},
           {group % shader_.groups[0], group / shader_.groups[0], 0},
           index,
           group * groupSize() + index,
           std::vector<uint32_t>(variableCount_)});
    }
    return workgroup;
  }

  uint32_t addVariable(Spread spread, bool isAssignable, uint32_t arrayLength = 0) {
    make_.visible.push_back({variableCount_, spread, isAssignable, arrayLength});
    return std::exchange(variableCount_, variableCount_ + std::max(arrayLength, 1U));
  }

  Statement declare(Spread spread, bool isAssignable, const Expression& value) {
    return assign("uint ", addVariable(spread, isAssignable), value);
  }

  Statement locals(Spread firstSpread) {
    Statement all = declare(firstSpread, true, make_.number(firstSpread, 1));
    for (int count = 0; count < 3; ++count) {
      all = all + declare(Spread::Any, true, make_.number(Spread::Any, 1));
    }
    const uint32_t length = 2 + random_.below(5);
    const Expression value = make_.number(Spread::Any, 0);
    const uint32_t array = addVariable(Spread::Any, true, length);
    return all +
           eachInvocation(fill("uint $0[$1];\nfor (uint i = 0u; i < $1; ++i) $0[i] = i + $2;\n",
                               {variableName(array), glslOf(length), value.text}),
                          [=](Invocation& at) {
                            for (uint32_t index = 0; index < length; ++index) {
                              at.variables[array + index] = index + value.evaluate(at);
                            }
                          });
  }

  std::string function() {
    const size_t outerCount = make_.visible.size();
    const uint32_t first = addVariable(Spread::Any, true);
    addVariable(Spread::Any, true);
    Statement body = locals(Spread::Any);
    body = body + block({.depth = 2, .mayReturn = true});
    body = body + assign("", first + 1, make_.number(Spread::Any));
    make_.visible.resize(outerCount);
    functions_.push_back({body, first});
    return fill("void f$0(uint $1, inout uint $2) {\n$3}\n",
                {std::to_string(first), variableName(first), variableName(first + 1), body.text});
  }

  // Each invocation has a word of its own in each row, which sets the stride and the direction.
  Statement store(uint32_t row, const Expression& value) const {
    const uint32_t count = invocationCount();
    const uint32_t stride = row == kRows - 1 ? -1 : row % kLongestStride + 1;
    const uint32_t first =
        kCounters + row * kLongestStride * count + (row == kRows - 1 ? count : 0);
    const bool adds = row % 3 == 2;
    const uint32_t width = row == 3 || row == 5 ? stride : 1;
    const char* pattern = width == 1   ? "results[$0 + id * $1] $2 $3;\n"
                          : width == 2 ? "results2[$0 / 2u + id] $2 $3 + uvec2(0, 1);\n"
                                       : "results4[$0 / 4u + id] $2 $3 + uvec4(0, 1, 2, 3);\n";
    return {fill(pattern, {glslOf(first), glslOf(stride), adds ? "+=" : "=", value.text}),
            [=](Workgroup& group) {
              group.forEachActive([&](const Invocation& at) {
                for (uint32_t component = 0; component < width; ++component) {
                  uint32_t& word = group.results[first + at.id * stride + component];
                  word = (adds ? word : 0) + value.evaluate(at) + component;
                }
              });
            }};
  }

  // Shows every variable in the results.
  Statement summary(uint32_t row) const {
    Expression sum{"0u", [](const Invocation&) { return 0U; }};
    for (const VisibleVariable& variable : make_.visible) {
      const std::string name =
          variableName(variable.number) + (variable.arrayLength > 0 ? "[0]" : "");
      sum = {fill("($0 * 31u + $1)", {sum.text, name}), [=](const Invocation& at) {
               return sum.evaluate(at) * 31 + at.variables[variable.number];
             }};
    }
    return store(row, sum);
  }

  Statement atomic() {
    const std::array parts{make_.below(kCounters, Spread::Any), make_.number(Spread::Any, 1)};
    return {fill("atomicAdd(results[$0], $1);\n", {parts[0].text, parts[1].text}),
            [=](Workgroup& group) {
              group.forEachActive([&](const Invocation& at) {
                group.results[parts[0].evaluate(at)] += parts[1].evaluate(at);
              });
            }};
  }

  // A scalar that may differ between invocations.
  uint32_t target() {
    while (true) {
      const VisibleVariable& each = make_.visible[random_.below(make_.visible.size())];
      if (each.isAssignable && each.spread == Spread::Any && each.arrayLength == 0) {
        return each.number;
      }
    }
  }

  Statement assignment(const Place& place) {
    const VisibleVariable chosen = make_.visible[random_.below(make_.visible.size())];
    const bool isUniform = chosen.spread == Spread::Uniform;
    const Expression value = make_.number(chosen.spread);
    if (!chosen.isAssignable || (isUniform && !place.isConverged)) {
      return assign("", target(), value);
    }
    if (chosen.arrayLength == 0) {
      return assign("", chosen.number, value);
    }
    const Expression index = make_.below(chosen.arrayLength, Spread::Any);
    return eachInvocation(
        fill("$0[$1] = $2;\n", {variableName(chosen.number), index.text, value.text}),
        [=](Invocation& at) {
          at.variables[chosen.number + index.evaluate(at)] = value.evaluate(at);
        });
  }

  Statement call() {
    const Function callee = functions_[random_.below(functions_.size())];
    const uint32_t first = callee.firstParameter;
    const Expression argument = make_.number(Spread::Any, 1);
    const uint32_t changed = target();
    return {fill("f$0($1, $2);\n", {std::to_string(first), argument.text, variableName(changed)}),
            [=](Workgroup& group) {
              group.forEachActive([&](Invocation& at) {
                at.variables[first] = argument.evaluate(at);
                at.variables[first + 1] = at.variables[changed];
              });
              const Mask callers = group.active;
              callee.body.run(group);
              group.active = callers;
              group.forEachActive(
                  [&](Invocation& at) { at.variables[changed] = at.variables[first + 1]; });
            }};
  }

  // Gives each active invocation `choose(values of all, itself)`.
  template <class Choose>
  Statement acrossInvocations(const char* pattern, const std::string& extra, Choose choose) {
    const Expression value = make_.number(Spread::Any, 1);
    const uint32_t result = target();
    return {
        fill(pattern, {variableName(result), value.text, extra}), [=](Workgroup& group) {
          std::vector<uint32_t> values(Mask().size());
          group.forEachActive([&](Invocation& at) { values[at.localIndex] = value.evaluate(at); });
          group.forEachActive([&](Invocation& at) { at.variables[result] = choose(values, at); });
        }};
  }

  Statement exchange() {
    const Expression index = make_.below(groupSize(), Spread::Any);
    return acrossInvocations(
        "exchange[gl_LocalInvocationIndex] = $1;\nbarrier();\n$0 = exchange[$2];\nbarrier();\n",
        index.text, [=](auto& values, const Invocation& at) { return values[index.evaluate(at)]; });
  }

  Statement sharedSum() {
    const uint32_t share = 1 + random_.below(20);
    return acrossInvocations(
        "exchange[gl_LocalInvocationIndex] = 0u;\nbarrier();\n"
        "atomicAdd(exchange[gl_LocalInvocationIndex / $2], $1);\nbarrier();\n"
        "$0 = exchange[gl_LocalInvocationIndex / $2];\nbarrier();\n",
        glslOf(share), [=](auto& values, const Invocation& at) {
          const uint32_t* first = &values[at.localIndex / share * share];
          return std::accumulate(first, first + share, 0U);
        });
  }

  Statement subgroupSum() {
    const bool isScan = random_.below(2) == 0;
    return acrossInvocations("$0 = subgroup$2Add($1);\n", isScan ? "Exclusive" : "",
                             [=](auto& values, const Invocation& at) {
                               const uint32_t first =
                                   at.localIndex / kSubgroupLanes * kSubgroupLanes;
                               const uint32_t end = isScan ? at.localIndex : first + kSubgroupLanes;
                               return std::accumulate(&values[first], &values[end], 0U);
                             });
  }

  // A construct either keeps the workgroup together, or lets nobody out past its own end.
  Spread enter(Place& place) {
    --place.depth;
    if (place.isConverged && random_.below(2) == 0) {
      return Spread::Uniform;
    }
    if (place.isConverged) {
      place = {.depth = place.depth};
    }
    return Spread::Any;
  }

  static Statement jump(const char* keyword, Mask Workgroup::* waiting) {
    return {fill("$0;\n", {keyword}), [=](Workgroup& group) {
              if (waiting != nullptr) {
                group.*waiting |= group.active;
              }
              group.active.reset();
            }};
  }

  Statement blockThatMayJump(const Place& place) {
    const Statement body = block(place);
    const uint32_t kind = random_.below(7);
    if (kind < 2 && place.mayBreak) {
      return body + jump("break", &Workgroup::broken);
    }
    if (kind == 2 && place.mayContinue) {
      return body + jump("continue", &Workgroup::continued);
    }
    return kind == 3 && place.mayReturn ? body + jump("return", nullptr) : body;
  }

  Statement branch(Place place) {
    const Expression condition = make_.condition(enter(place));
    const Statement taken = blockThatMayJump(place);
    const Statement other = random_.below(2) == 0 ? blockThatMayJump(place) : Statement();
    return {fill(other.text.empty() ? "if $0 {\n$1}\n" : "if $0 {\n$1} else {\n$2}\n",
                 {condition.text, taken.text, other.text}),
            [=](Workgroup& group) {
              const Mask rest = group.active & ~group.where(condition);
              group.active &= ~rest;
              taken.run(group);
              const Mask afterTaken = std::exchange(group.active, rest);
              other.run(group);
              group.active |= afterTaken;
            }};
  }

  Statement loop(Place place) {
    const size_t outerCount = make_.visible.size();
    const Spread spread = enter(place);
    place.mayBreak = place.mayContinue = true;
    const std::array bounds{make_.below(64, spread), make_.below(7, spread)};
    Statement setUp = declare(spread, false, bounds[0]);
    setUp = setUp + declare(spread, false, bounds[1]);
    const uint32_t counter = variableCount_ - 2;
    const uint32_t step = 1 + random_.below(2);
    const Expression end{
        fill("$0 + $1", {variableName(counter), variableName(counter + 1)}),
        [=](auto& at) { return at.variables[counter] + at.variables[counter + 1]; }};
    setUp = setUp + declare(spread, false, end);
    const Expression goesOn{
        "", [=](auto& at) { return at.variables[counter] < at.variables[counter + 2]; }};
    constexpr const char* kForms[] = {"do {\n$3} while (($0 += $2) < $1);\n",
                                      "for (; $0 < $1; $0 += $2) {\n$3}\n",
                                      "for (;; $0 += $2) {\nif ($0 >= $1) break;\n$3}\n"};
    const uint32_t form = random_.below(std::size(kForms));
    const Statement body = blockThatMayJump(place);
    make_.visible.resize(outerCount);
    return setUp + Statement{fill(kForms[form], {variableName(counter), variableName(counter + 2),
                                                 glslOf(step), body.text}),
                             [=](Workgroup& group) {
                               const Mask outerBroken = std::exchange(group.broken, {});
                               const Mask outerContinued = std::exchange(group.continued, {});
                               for (bool tests = form != 0; group.active.any(); tests = true) {
                                 const Mask staying = tests ? group.where(goesOn) : group.active;
                                 group.broken |= std::exchange(group.active, staying) & ~staying;
                                 body.run(group);
                                 group.active |= std::exchange(group.continued, {});
                                 group.forEachActive(
                                     [&](Invocation& at) { at.variables[counter] += step; });
                               }
                               group.active = std::exchange(group.broken, outerBroken);
                               group.continued = outerContinued;
                             }};
  }

  // Case n takes the values 2n and 2n + 1. One may be the default, and any may fall through.
  Statement choice(Place place) {
    const uint32_t caseCount = 2 + random_.below(2);
    const Expression selector = make_.below(2 * caseCount + 1, enter(place));
    const uint32_t defaultCase = random_.below(caseCount + 1);
    place.mayBreak = true;
    std::vector<Statement> cases;
    std::string text;
    for (uint32_t index = 0; index < caseCount; ++index) {
      cases.push_back(blockThatMayJump(place));
      text += fill(index == defaultCase ? "default: {\n$2}\n" : "case $0: case $1: {\n$2}\n",
                   {glslOf(2 * index), glslOf(2 * index + 1), cases.back().text});
    }
    return {fill("switch ($0) {\n$1}\n", {selector.text, text}), [=](Workgroup& group) {
              std::vector<Mask> entering(caseCount + 1);
              group.forEachActive([&](const Invocation& at) {
                const uint32_t index = selector.evaluate(at) / 2;
                entering[index < caseCount ? index : defaultCase].set(at.localIndex);
              });
              const Mask outerBroken = std::exchange(group.broken, entering.back());
              group.active.reset();
              for (uint32_t index = 0; index < caseCount; ++index) {
                group.active |= entering[index];
                cases[index].run(group);
              }
              group.active |= std::exchange(group.broken, outerBroken);
            }};
  }

  Statement statement(const Place& place) {
    const uint32_t kind = random_.below(place.depth == 0 ? 10 : 19);
    if (kind >= 10) {
      return kind < 14 ? branch(place) : (kind < 18 ? loop(place) : choice(place));
    }
    if (kind < 2) {
      const uint32_t row = 2 + random_.below(kRows - 2);
      return store(row, make_.number(Spread::Any));
    }
    if (kind == 2 && random_.below(2) == 0) {
      return atomic();
    }
    if (kind == 3 && !functions_.empty() && callsLeft_ > 0) {
      --callsLeft_;
      return call();
    }
    if (kind == 4 && shader_.usesSubgroups) {
      return subgroupSum();
    }
    if (kind > 7 && place.isConverged) {
      return random_.below(3) == 0 ? sharedSum() : exchange();
    }
    return assignment(place);
  }

  Statement block(const Place& place) {
    Statement all;
    for (uint32_t count = 1 + random_.below(2) + place.depth / 2 * 2; count > 0; --count) {
      all = all + statement(place);
    }
    return all;
  }

  kit::Random& random_;
  RandomShader& shader_;
  Triple size_;
  ExpressionMaker make_;
  uint32_t variableCount_ = 0;
  uint32_t callsLeft_ = 3;
  std::vector<Function> functions_;
};

}  // namespace

RandomShader::RandomShader(uint32_t seed) : usesSubgroups(seed % 5 == 0), input(256) {
  kit::Random random(seed * uint64_t{0x9e3779b97f4a7c15});
  groups = {1 + random.below(5), 1 + random.below(2), 1};
  pushConstants = {random.below(4), random.below(40), random.next()};
  for (uint32_t& word : input) {
    word = random.next();
    word >>= random.below(32);
  }
  ShaderMaker(random, *this).make();
}

}  // namespace tuff::test
