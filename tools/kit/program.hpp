// What the command-line programs share: parsing, and turning any failure into one line.
#pragma once

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cstdio>

namespace tuff::kit {

// Parses the arguments and returns the exit status of `run`, 1 if it throws, or 2 for bad usage.
template <typename Run>
int runProgram(CLI::App& app, int argc, char** argv, const Run& run) {
  const char* name = app.get_name().c_str();
  try {
    app.parse(argc, argv);
    return run();
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    std::fprintf(stderr, "%s: %s (see --help)\n", name, error.what());
    return 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s: %s\n", name, error.what());
    return 1;
  }
}

}  // namespace tuff::kit
