-- Closing the state on the way out also ends its profile, whose thread would write to freed memory.
-- A finalizer runs just before the memory goes, and by then only the main thread may be left.
local child = [[
  local function threads()
    local status <close> = io.open("/proc/self/status")
    return status and status:read("a"):match("Threads:%s*(%d+)") or "1"
  end
  last = setmetatable({}, { __gc = function()
    -- The system may list a thread for a moment after it has been joined.
    while threads() ~= "1" and os.clock() < 2 do end
    print(threads())
  end })
  os.exit(true, true)]]
local pipe = io.popen(("PERILUNE_PROFILE=/dev/null '%s' -e '%s'"):format(arg[-1], child))
print(pipe:read("l"), pipe:close()) --> 1  true  exit  0
