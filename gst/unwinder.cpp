// Keeps the plugin's exceptions with one unwinder. Debian 12's GStreamer brings libunwind, which exports the same names
// as libgcc. If a host such as Python has loaded libstdc++ first, that is bound to libgcc, but the plugin to libunwind,
// and the first exception aborts the process. So the linker sends our calls of _Unwind_Resume here.

#include <cstring>
#include <exception>
#include <span>

#include <dlfcn.h>
#include <link.h>
#include <unwind.h>

// NOLINTBEGIN(performance-no-int-to-ptr): ELF keeps its addresses as integers.

extern "C" {
void usual_resume(_Unwind_Exception* exception) asm("__real__Unwind_Resume");
void matching_resume(_Unwind_Exception* exception) asm("__wrap__Unwind_Resume");
}

namespace {

using Resume = void (*)(_Unwind_Exception*);

ElfW(Addr) dynamic_entry(const link_map& library, ElfW(Sxword) tag) {
  for (const ElfW(Dyn)* entry = library.l_ld; entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag == tag) {
      return entry->d_un.d_ptr;
    }
  }
  return 0;
}

/// Some loaders add the library's base to these entries, and some leave that to the reader.
template <class Entry>
const Entry* table_of(const link_map& library, ElfW(Sxword) tag) {
  const ElfW(Addr) address = dynamic_entry(library, tag);
  return reinterpret_cast<const Entry*>(address < library.l_addr ? address + library.l_addr : address);
}

/// Where a library's calls of that function go. Null if it makes none, or is not 64-bit ELF with addends.
void* target_of_calls(const link_map& library, const char* name) {
  if (sizeof(void*) != sizeof(Elf64_Addr) || dynamic_entry(library, DT_PLTREL) != DT_RELA) {
    return nullptr;
  }
  const auto* symbols = table_of<Elf64_Sym>(library, DT_SYMTAB);
  const auto* names = table_of<char>(library, DT_STRTAB);
  for (const Elf64_Rela& call :
       std::span(table_of<Elf64_Rela>(library, DT_JMPREL), dynamic_entry(library, DT_PLTRELSZ) / sizeof(Elf64_Rela))) {
    if (std::strcmp(names + symbols[ELF64_R_SYM(call.r_info)].st_name, name) == 0) {
      return *reinterpret_cast<void**>(library.l_addr + call.r_offset);
    }
  }
  return nullptr;
}

/// Only while an exception is in flight, since libstdc++ may bind its calls as it first makes them.
Resume resume_of_libstdcxx() noexcept {
  Dl_info found{};
  void* runtime = nullptr;
  if (dladdr1(reinterpret_cast<void*>(&std::current_exception), &found, &runtime, RTLD_DL_LINKMAP) == 0 ||
      dladdr(target_of_calls(*static_cast<link_map*>(runtime), "_Unwind_SetGR"), &found) == 0) {
    return usual_resume;
  }
  // The handle is kept for good, as the function is.
  void* unwinder = dlopen(found.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  void* resume = unwinder != nullptr ? dlsym(unwinder, "_Unwind_Resume") : nullptr;
  return resume != nullptr ? reinterpret_cast<Resume>(resume) : usual_resume;
}

}  // namespace

void matching_resume(_Unwind_Exception* exception) {
  static const Resume resume = resume_of_libstdcxx();
  resume(exception);
}

// NOLINTEND(performance-no-int-to-ptr)
