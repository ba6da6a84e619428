-- argparse builds a command line's grammar, parses arguments and writes the help.

local argparse = require "argparse"

for round = 1, 2000 do
  local parser = argparse("tool", "Builds and ships things.")
  parser:flag("-v --verbose", "Says more."):count("*")
  parser:option("-j --jobs", "How many at once.", "1"):convert(tonumber)
  local build = parser:command("build", "Compiles the targets.")
  build:argument("targets", "What to compile."):args("+")
  build:option("-D --define", "Sets a variable."):count("*")
  parser:command("clean", "Removes the output."):flag("--all")

  local options = parser:parse { "-vv", "--jobs=" .. round, "build", "-Da", "-D", "b", "x", "y", "z" }
  assert(options.verbose == 2 and options.jobs == round and #options.targets == 3 and options.define[2] == "b")
  assert(parser:get_help():find("How many at once.", 1, true))
end
