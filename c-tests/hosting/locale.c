/* A host that selects a locale. TEST_LOCALE names one that has a decimal comma and sorts
 * letters regardless of case. */

#include <locale.h>

#include "../harness.h"

int main(void) {
  lua_State *L = open_state();
  const char *name = getenv("TEST_LOCALE");
  CHECK(name != NULL && setlocale(LC_ALL, name) != NULL);
  CHECK(strcmp(localeconv()->decimal_point, ",") == 0 && strcoll("a", "B") < 0);
  run(L, "return 'a' < 'B', 'B' <= 'a', 'a\\0B' < 'a\\0a'");
  run(L, "local t = {'b', 'A', 'a', 'B'} table.sort(t) return table.concat(t)");
  run(L, "return tostring(1.5), tostring(2.0), 0.5 .. '', ('%.1f %q'):format(1.5, 1.5)");
  run(L, "return tonumber('1,5'), tonumber('1.5'), '2,5' + 1, load('return 1.5')()");
  STEP(lua_pushfstring(L, "%f", 0.25); lua_stringtonumber(L, "0,75"));
  run(L, "os.setlocale('C') return 'a' < 'B', tostring(1.5), tonumber('1,5')");
  lua_close(L);
  return 0;
}
