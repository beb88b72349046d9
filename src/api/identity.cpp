#include "api/identity.hpp"

#include <link.h>
#include <algorithm>
#include <span>
#include "base/bits.hpp"

namespace tuff::api {
namespace {

// The linker defines it at the start of the library's image.
extern "C" [[gnu::visibility("hidden")]] const ElfW(Ehdr) ownElfHeader asm("__ehdr_start");

std::span<const uint8_t> findBuildId(const ElfW(Phdr) & notes, uint64_t imageAddress) {
  const uint64_t alignment = std::max<uint64_t>(notes.p_align, 4);
  uint64_t address = imageAddress + notes.p_vaddr;
  for (const uint64_t end = address + notes.p_memsz; address < end;) {
    const auto& note = *pointerAt<const ElfW(Nhdr)>(address);
    const uint64_t contents = alignUp(address + sizeof(note) + note.n_namesz, alignment);
    if (note.n_type == NT_GNU_BUILD_ID) {
      return {pointerAt<const uint8_t>(contents), note.n_descsz};
    }
    address = alignUp(contents + note.n_descsz, alignment);
  }
  return {};
}

Uuid readBuildUuid() {
  const uint64_t image = addressOf(&ownElfHeader);
  const std::span segments(pointerAt<const ElfW(Phdr)>(image + ownElfHeader.e_phoff),
                           ownElfHeader.e_phnum);
  Uuid uuid{};
  for (const ElfW(Phdr) & segment : segments) {
    if (segment.p_type == PT_NOTE) {
      const std::span<const uint8_t> id = findBuildId(segment, image);
      std::copy_n(id.begin(), std::min(id.size(), uuid.size()), uuid.begin());
    }
  }
  return uuid;
}

}  // namespace

const Uuid& buildUuid() {
  static const Uuid kUuid = readBuildUuid();
  return kUuid;
}

}  // namespace tuff::api
