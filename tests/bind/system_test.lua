local cli = require "support.cli"
local lfs = require "lfs"
local system = require "dropbench.native.system"
local tap = require "support.tap"

tap.test("spawn keeps shell syntax as text", function()
  local folder = cli.tmpdir()
  local words = { "; touch made", "$(touch made)", "`touch made`", "> made", "a  b", "'", '"', "*",
    "$HOME", "line\nbreak", "\\", "", "σ" }
  local result = system.spawn { cwd = folder, "printf", "[%s]", table.unpack(words) }
  tap.equal(result, { status = 0, stdout = "[" .. table.concat(words, "][") .. "]", stderr = "" })
  tap.ok(not lfs.attributes(folder .. "/made"), "nothing was run")
end)

tap.test("spawn returns the status and both streams", function()
  tap.equal(system.spawn { "sh", "-c", "printf 'a\\0b'; printf err >&2; exit 3" },
    { status = 3, stdout = "a\0b", stderr = "err" })
  tap.equal(system.spawn { "sh", "-c", "kill -TERM $$" }.status, 128 + 15)
end)

tap.test("spawn blocks neither on long output nor on input", function()
  local result = system.spawn { "sh", "-c", "head -c 300000 /dev/zero >&2; seq 100000; cat" }
  tap.equal(#result.stderr, 300000)
  tap.matches(result.stdout, "^1\n.*\n100000\n$")
end)

tap.test("spawn works in the given folder and leaves ours alone", function()
  local folder, ours = cli.tmpdir(), lfs.currentdir()
  cli.write(folder .. "/here", "found")
  tap.equal(system.spawn { "cat", "here", cwd = folder }.stdout, "found")
  tap.equal(lfs.currentdir(), ours)
end)

tap.test("spawn tells a program that cannot start from one that fails", function()
  local missing = cli.tmpdir() .. "/missing"
  tap.equal({ system.spawn { missing } },
    { nil, "cannot run " .. missing .. ": No such file or directory" })
  tap.equal({ system.spawn { "true", cwd = missing } },
    { nil, "cannot enter " .. missing .. ": No such file or directory" })
  tap.equal(system.spawn { "sh", "-c", "exit 127" }.status, 127)
end)

tap.test("spawn refuses what it would cut short or ignore", function()
  tap.fails(function() system.spawn {} end, "no program")
  tap.fails(function() system.spawn { "echo", "a\0b" } end, "zero byte")
  tap.fails(function() system.spawn { "echo", {} } end, "must be text, not table")
  tap.fails(function() system.spawn { "echo", dir = "." } end, "unknown key 'dir'")
end)

tap.test("the build describes itself", function()
  local build = system.build()
  tap.matches(build.version, "^%d+%.%d+%.%d+$")
  tap.matches(build.compiler, "%d+%.%d+")
  tap.matches(build.flags, "%-std=c11")
  tap.ok(not build.flags:find "fast%-math", "NaN can be detected")
  tap.ok(({ [1] = true, [2] = true, [4] = true, [8] = true })[build.lanes], "lanes")
end)

tap.test("the machine is described as the system's own tools see it", function()
  local function ask(...)
    local unset = { OMP_NUM_THREADS = false, OMP_THREAD_LIMIT = false }
    return cli.spawn { env = unset, ... }.stdout:match "[^\n]*"
  end
  local machine = system.machine()
  tap.equal(machine.os, ask("uname", "-srm"))
  tap.equal(machine.cores, tonumber(ask "nproc"))
  tap.equal(machine.memory_bytes, ask("getconf", "_PHYS_PAGES") * ask("getconf", "PAGESIZE"))
  tap.matches(machine.cpu, "^%S")
end)

tap.test("the clock counts wall time, not processor time", function()
  local start = system.clock()
  system.spawn { "sleep", "0.05" }
  tap.ok(system.clock() - start >= 0.05)
end)

tap.done()
