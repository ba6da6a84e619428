// Landing pads on exceptions, so that a Lua error runs the destructors of a C++ host.

#include <cstddef>

#pragma GCC visibility push(hidden)

namespace {
// Not derived from std::exception, so that a host's `catch (std::exception &)` lets it pass.
struct Jump {
  void **pad;
};
}  // namespace

using Callback = size_t (*)(size_t, size_t, size_t);

// Stores what the callback returns and gives 0, or gives 1 after a jump to `pad`.
extern "C" int shim_pad_call(void **pad, Callback callback, size_t a, size_t b, size_t c,
                             size_t *result) {
  try {
    *result = callback(a, b, c);
    return 0;
  } catch (const Jump &jump) {
    if (jump.pad != pad) throw;
    return 1;
  }
}

extern "C" void shim_pad_jump(void **pad) { throw Jump{pad}; }
