-- Builds faults.c, and gives the environment in which a program has some of its troubles.
local cli = require "support.cli"
local util = require "dropbench.base.util"

local library = cli.tmpdir() .. "/faults.so"
local built = cli.spawn { "cc", "-shared", "-fPIC", "-o", library,
  cli.source .. "/tests/cluster/faults.c", "-ldl" }
assert(built.status == 0, built.stderr)

return function(chosen)
  return util.merged(chosen, { LD_PRELOAD = library,
    ASAN_OPTIONS = (os.getenv "ASAN_OPTIONS" or "") .. ":verify_asan_link_order=0" })
end
