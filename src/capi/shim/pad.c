/* Landing pads on _setjmp, for processors that src/vm/pad.rs has no assembly for. */

#define _XOPEN_SOURCE 700

#include <setjmp.h>
#include <stddef.h>

#pragma GCC visibility push(hidden)

typedef size_t (*Callback)(size_t, size_t, size_t);

/* Stores what the callback returns and gives 0, or gives 1 after a jump to `pad`. */
int shim_pad_call(void **pad, Callback callback, size_t a, size_t b, size_t c, size_t *result) {
  jmp_buf target;
  *pad = &target;
  if (_setjmp(target) != 0) return 1;
  *result = callback(a, b, c);
  return 0;
}

void shim_pad_jump(void **pad) { _longjmp(*(jmp_buf *)*pad, 1); }
