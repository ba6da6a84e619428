// Landing pads on exceptions, so that a Lua error runs the destructors of a C++ host.

#include <cstddef>
#include <exception>

#pragma GCC visibility push(hidden)

namespace {
// Not derived from std::exception, so that a host's `catch (std::exception &)` lets it pass.
struct Jump {
  void **pad;
};

// A host's own exception crosses the interpreter as an error does, and waits here meanwhile.
thread_local std::exception_ptr host_exception;
thread_local bool caught_host_exception;
}  // namespace

using Callback = size_t (*)(size_t, size_t, size_t);

// Stores what the callback returns and gives 0, or gives 1 after a jump to `pad` or an exception.
extern "C" int shim_pad_call(void **pad, Callback callback, size_t a, size_t b, size_t c,
                             size_t *result) {
  try {
    *result = callback(a, b, c);
    return 0;
  } catch (const Jump &jump) {
    if (jump.pad != pad) throw;
    caught_host_exception = false;
  } catch (...) {
    host_exception = std::current_exception();
    // The unwinding that ends a cancelled thread cannot be held.
    if (!host_exception) throw;
    caught_host_exception = true;
  }
  return 1;
}

extern "C" void shim_pad_jump(void **pad) { throw Jump{pad}; }

extern "C" bool shim_pad_caught_host_exception() { return caught_host_exception; }

extern "C" void shim_pad_rethrow_host_exception() { std::rethrow_exception(host_exception); }
