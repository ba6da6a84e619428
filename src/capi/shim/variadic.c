/* The variadic exports, which stable Rust cannot define. Each hands its argument list to Rust,
   which takes the arguments through the shim_next_* functions. */

#include <stdarg.h>
#include <stddef.h>

#pragma GCC visibility push(hidden)

int shim_next_int(va_list *list) { return va_arg(*list, int); }
long long shim_next_integer(va_list *list) { return va_arg(*list, long long); }
size_t shim_next_size(va_list *list) { return va_arg(*list, size_t); }
double shim_next_number(va_list *list) { return va_arg(*list, double); }
void *shim_next_pointer(va_list *list) { return va_arg(*list, void *); }

#pragma GCC visibility pop
