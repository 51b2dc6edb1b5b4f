-- The program apart from its commands: dropbench lua, and the state of its output.
local cli = require "support.cli"
local tap = require "support.tap"

local function script(code)
  return cli.write(cli.tmpdir() .. "/script.lua", code)
end

tap.test("a script gets its arguments untouched", function()
  local path = script "print(arg[0], #arg, ...)"
  tap.equal(cli.run { "lua", path, "--json", "a b" },
    { status = 0, stdout = path .. "\t2\t--json\ta b\n", stderr = "" })
end)

tap.test("a script's error gives its line and status 1", function()
  local result = cli.run { "lua", script "\nerror 'broken'" }
  tap.equal(result.status, 1)
  tap.matches(result.stderr, "script%.lua:2: broken")
end)

tap.test("a missing or malformed script is bad usage", function()
  tap.equal(cli.run { "lua" }.status, 2)
  tap.equal(cli.run { "lua", script "if" }.status, 2)
  local result = cli.run { "lua", "absent.lua", cwd = cli.tmpdir() }
  tap.equal(result.status, 2)
  tap.matches(result.stderr, "absent%.lua")
end)

tap.test("threads follow OMP_NUM_THREADS, and a file is no terminal", function()
  local path = script [[
    local system = require "dropbench.native.system"
    print(system.machine().threads, system.isatty(1))]]
  tap.equal(cli.run { "lua", path, env = { OMP_NUM_THREADS = 3 } }.stdout, "3\tfalse\n")
end)

-- C.UTF-8 is the one other locale that is always installed. A program that does not take it up
-- takes up no locale with a decimal comma either.
tap.test("the locale is ignored", function()
  local path = script "print(os.setlocale(nil, 'numeric'), 0.5)"
  for _, locale in ipairs { "C.UTF-8", "de_DE.UTF-8" } do
    tap.equal(cli.run { "lua", path, env = { LC_ALL = locale } }.stdout, "C\t0.5\n")
  end
end)

tap.test("a closed pipe ends the program quietly, even if the shell ignores SIGPIPE", function()
  local path = script "for i = 1, 1e6 do print(i) end io.stderr:write 'went on'"
  local result = cli.spawn { "sh", "-c", [[trap '' PIPE; "$0" lua "$1" | head -n 1]],
    cli.program, path }
  tap.equal(result, { status = 0, stdout = "1\n", stderr = "" })
end)

tap.test("output lost to a full disk is a failure", function()
  local result = cli.spawn { "sh", "-c", [["$0" lua "$1" >/dev/full]], cli.program,
    script "print 'result'" }
  tap.equal(result.status, 1)
  tap.matches(result.stderr, "cannot write to standard output")
end)

tap.done()
