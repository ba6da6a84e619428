/* Perilune's lua.hpp, written by `make headers`. */

/* The C headers declare their own linkage. */
#include "lua.h"
#include "lualib.h"
#include "lauxlib.h"
