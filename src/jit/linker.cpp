// Lays out the sections of the object that LLVM wrote, and applies its relocations.
#include <elf.h>

#include <cstring>

#include "base/bits.hpp"
#include "base/error.hpp"
#include "jit/image.hpp"

namespace tuff::jit {

namespace {

// jmp *2(%rip), padded with int3.
constexpr uint64_t kJumpThroughNextWord = 0xcccc'0000'0002'25ff;

class Linker {
public:
  explicit Linker(std::span<const std::byte> object) : object_(object) {
    const auto header = readAt<Elf64_Ehdr>(0);
    sections_ = readAll<Elf64_Shdr>(header.e_shoff, header.e_shnum * sizeof(Elf64_Shdr));
    for (const Elf64_Shdr& section : sections_) {
      if (section.sh_type == SHT_SYMTAB) {
        symbols_ = readAll<Elf64_Sym>(section.sh_offset, section.sh_size);
        namesOffset_ = sections_[section.sh_link].sh_offset;
      }
    }
  }

  std::vector<std::byte> run(uint64_t scratchBytes) {
    ImageHeader header{.scratchBytes = scratchBytes};
    image_.resize(sizeof(header));
    header.importCount = placeImports();
    placeSections();
    for (const Elf64_Shdr& section : sections_) {
      if (section.sh_type == SHT_RELA && isLoaded(sections_[section.sh_info])) {
        relocate(section);
      }
    }
    for (const Elf64_Sym& symbol : symbols_) {
      if (nameOf(symbol) == kEntrySymbol) {
        header.entryOffset = static_cast<uint32_t>(offsetOf(symbol));
      }
    }
    writeAt(0, header);
    return std::move(image_);
  }

private:
  template <class T>
  T readAt(size_t offset) const {
    return readAll<T>(offset, sizeof(T)).front();
  }

  template <class T>
  std::vector<T> readAll(size_t offset, size_t sizeBytes) const {
    std::vector<T> values(sizeBytes / sizeof(T));
    std::memcpy(values.data(), &object_[offset], sizeBytes);
    return values;
  }

  template <class T>
  void writeAt(size_t offset, const T& value) {
    image_.resize(std::max(image_.size(), offset + sizeof(T)));
    std::memcpy(&image_[offset], &value, sizeof(T));
  }

  static bool isLoaded(const Elf64_Shdr& section) {
    return (section.sh_flags & SHF_ALLOC) != 0 && section.sh_type == SHT_PROGBITS;
  }

  std::string_view nameOf(const Elf64_Sym& symbol) const {
    return reinterpret_cast<const char*>(&object_[namesOffset_ + symbol.st_name]);
  }

  uint64_t offsetOf(const Elf64_Sym& symbol) const {
    return sections_[symbol.st_shndx].sh_addr + symbol.st_value;
  }

  // An undefined symbol lies in section 0, at address 0, so its value becomes its stub's offset.
  uint32_t placeImports() {
    uint32_t count = 0;
    for (Elf64_Sym& symbol : symbols_) {
      if (symbol.st_shndx != SHN_UNDEF || symbol.st_name == 0) {
        continue;
      }
      const std::optional<uint64_t> number = findImport(nameOf(symbol));
      if (!number) {
        fail(VK_ERROR_UNKNOWN, "generated code calls the unknown function {}", nameOf(symbol));
      }
      symbol.st_value = image_.size();
      writeAt(image_.size(), ImportStub{kJumpThroughNextWord, *number});
      ++count;
    }
    return count;
  }

  void placeSections() {
    for (Elf64_Shdr& section : sections_) {
      if (isLoaded(section)) {
        section.sh_addr = alignUp(image_.size(), std::max<size_t>(section.sh_addralign, 1));
        const auto contents = object_.subspan(section.sh_offset, section.sh_size);
        image_.resize(section.sh_addr);
        image_.insert(image_.end(), contents.begin(), contents.end());
      }
    }
  }

  void relocate(const Elf64_Shdr& section) {
    for (const auto& relocation : readAll<Elf64_Rela>(section.sh_offset, section.sh_size)) {
      const uint32_t type = ELF64_R_TYPE(relocation.r_info);
      if (type != R_X86_64_PC32 && type != R_X86_64_PLT32) {
        fail(VK_ERROR_UNKNOWN, "generated code has a relocation of the unknown type {}", type);
      }
      const uint64_t place = sections_[section.sh_info].sh_addr + relocation.r_offset;
      const uint64_t target = offsetOf(symbols_[ELF64_R_SYM(relocation.r_info)]);
      writeAt(place, static_cast<uint32_t>(target + relocation.r_addend - place));
    }
  }

  std::span<const std::byte> object_;
  std::vector<Elf64_Shdr> sections_;
  std::vector<Elf64_Sym> symbols_;
  size_t namesOffset_ = 0;
  std::vector<std::byte> image_;
};

}  // namespace

std::vector<std::byte> link(std::span<const std::byte> object, uint64_t scratchBytes) {
  return Linker(object).run(scratchBytes);
}

}  // namespace tuff::jit
