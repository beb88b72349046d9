# shellcheck shell=bash
# The set-up that tools/run, tools/test and tools/lint share: packages, then the build folder.
# Source it. It writes to standard error only, and never reads standard input.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../.." && pwd)
build=$root/build

# shellcheck disable=SC2034  # Each script picks the lists that it needs.
{
  build_packages=(
    meson ninja-build ccache pkg-config clang-19 lld-19 llvm-19-dev libzstd-dev zlib1g-dev
    libtbb-dev libvulkan-dev spirv-headers spirv-tools glslang-tools glslang-dev libfmt-dev
    libxxhash-dev libpng-dev nlohmann-json3-dev libcli11-dev libglm-dev vulkan-tools python3
  )
  # chromium brings SwiftShader and a Vulkan 1.4 loader.
  peer_packages=(mesa-vulkan-drivers chromium)
  test_packages=(libgtest-dev vulkan-validationlayers python3-pytest "${peer_packages[@]}")
  lint_packages=(clang-format-19 clang-tidy-19 shellcheck flake8 mypy)
}

say() {
  echo "${0##*/}: $*" >&2
}

die() {
  say "$@"
  exit 1
}

is_debian_12() {
  grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release
}

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

apt_get() {
  local as_root=()
  if ((EUID != 0)); then
    as_root=(sudo)
  fi
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get --yes -qq -o DPkg::Lock::Timeout=300 "$@" </dev/null >&2
}

# Installs those of the named packages that are missing. Elsewhere than on Debian 12 the names may
# differ, so they are kept as advice for when a later step fails.
require_packages() {
  if ! is_debian_12; then
    advice="on this system, install the equivalents of these Debian 12 packages: $*"
    return
  fi
  local package missing=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  if ((${#missing[@]} == 0)); then
    return
  fi
  if ((EUID != 0)) && ! command -v sudo >/dev/null; then
    die "sudo is missing. As root, run: apt-get update && apt-get install ${missing[*]}"
  fi
  say "installing ${missing[*]}"
  # A new machine has no package lists, and old lists name files that are gone.
  apt_get update || say "could not refresh the package lists; trying the present ones"
  apt_get install --no-install-recommends "${missing[@]}" ||
    die "could not install: ${missing[*]}"
}

fail_setup() {
  say "$1"
  [[ -z ${advice-} ]] || say "$advice"
  exit 1
}

require_commands() {
  local name
  for name in "$@"; do
    command -v "$name" >/dev/null || fail_setup "$name is missing"
  done
}

# Makes the build folder if need be, and gives it the OPTION=VALUE settings that it lacks.
configure() {
  require_commands meson ninja
  if [[ ! -f $build/build.ninja ]]; then
    if [[ -z ${CXX-} ]] && command -v clang++-19 >/dev/null; then
      local -x CXX=clang++-19
      if command -v ccache >/dev/null; then
        CXX="ccache $CXX"
      fi
      if command -v ld.lld-19 >/dev/null; then
        local -x CXX_LD=lld-19
      fi
    fi
    meson setup "$build" "$root" -Dtests=false "${@/#/-D}" </dev/null >&2 ||
      fail_setup "could not configure the build"
  fi
  local setting
  for setting in "$@"; do
    if [[ $(option "${setting%%=*}") != "${setting#*=}" ]]; then
      meson setup --reconfigure "$build" "$root" "-D$setting" </dev/null >&2 ||
        fail_setup "could not set $setting"
    fi
  done
}

# Prints the value of one of the build folder's options.
option() {
  python3 -c '
import json, sys
with open(sys.argv[1]) as options:
    print(*(str(o["value"]).lower() for o in json.load(options) if o["name"] == sys.argv[2]))
' "$build/meson-info/intro-buildoptions.json" "$1"
}

# Builds the named targets, or else everything but the tests. The lock lets several commands start
# at once, as under GNU parallel.
compile() {
  flock "$build" ninja -C "$build" "$@" </dev/null >&2 || fail_setup "the build failed"
}
