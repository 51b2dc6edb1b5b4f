-- quickstart on mock machines. PATH holds only the mocks and a few harmless tools, so that nothing
-- is installed or compiled.
local cli = require "support.cli"
local lfs = require "lfs"
local tap = require "support.tap"

local function install_script(path, text)
  cli.write(path, text)
  assert(cli.spawn { "chmod", "+x", path }.status == 0)
end

-- machine = { uid, missing = "PACKAGE...", and a shell body for each mock to add or replace }
-- The result has `log`: a line for each call of a mock that changes the machine.
local function quickstart(machine, ...)
  local root = cli.tmpdir() .. "/a checkout"
  assert(cli.spawn { "mkdir", "-p", root .. "/bin", root .. "/build", root .. "/build-aux" })
  for _, file in ipairs { "/quickstart", "/build-aux/install-packages" } do
    install_script(root .. file, cli.read(cli.source .. file))
  end
  for _, tool in ipairs { "dirname", "env", "getconf", "mkdir" } do
    local path = cli.spawn { "sh", "-c", 'command -v "$0"', tool }.stdout:match "[^\n]+"
    assert(lfs.link(path, root .. "/bin/" .. tool, true))
  end

  local function logged(path, body)
    install_script(root .. path, '#!/bin/sh\necho "${0##*/} $*" >>"$LOG"\n' .. (body or ""))
  end
  install_script(root .. "/bin/id", "#!/bin/sh\necho " .. machine.uid)
  install_script(root .. "/bin/dpkg-query",
    '#!/bin/sh\ncase " $MISSING " in *" $3 "*) exit 1 ;; esac\nprintf "installed "')
  logged("/bin/apt-get", machine.apt)
  logged("/bin/autoreconf")
  logged("/bin/make", machine.make)
  logged("/configure")
  logged("/build/dropbench", machine.dropbench or "echo the report")
  for name, path in pairs { sudo = "/bin/sudo", gnuplot = "/bin/gnuplot",
    configured = "/build/config.status" } do
    if machine[name] then
      logged(path, machine[name])
    end
  end

  local log = cli.write(root .. "/log", "")
  local env = { PATH = root .. "/bin", LOG = log, MISSING = machine.missing or "" }
  local result = cli.spawn { env = env, cwd = "/", root .. "/quickstart", ... }
  result.log = cli.read(log)
  return result
end

local function installed(result)
  return result.log:match "\napt%-get install [^\n]*%-%-no%-install%-recommends ([^\n]*)"
end

local missing = "libmpfr-dev lua-dkjson libcmocka-dev python3-vtk9 gnuplot-nox"

tap.test("root installs what is missing, builds, and ends with the quick tier's output", function()
  local result = quickstart { uid = 0, missing = missing, sudo = "exit 1" }
  tap.equal(result.status, 0)
  tap.equal(installed(result), "libmpfr-dev lua-dkjson gnuplot-nox")
  tap.matches(result.log, "^apt%-get update.*\nautoreconf.*\nconfigure.*\nmake .*\n"
    .. "dropbench verify %-%-tier quick %-%-out build/report\n$")
  tap.equal(result.stdout, "the report\n")
end)

tap.test("another user installs through sudo, and builds without it", function()
  local result = quickstart { uid = 1000, missing = missing, sudo = 'exec "$@"' }
  tap.equal(result.status, 0)
  tap.equal(installed(result), "libmpfr-dev lua-dkjson gnuplot-nox")
  tap.matches(result.log, "\nsudo [^\n]*apt%-get install")
  tap.equal(select(2, result.log:gsub("sudo ", "")), 2, "calls of sudo")
end)

for name, machine in pairs {
  ["with neither root nor sudo"] = { uid = 1000 },
  ["if sudo refuses"] = { uid = 1000, sudo = "exit 1" },
  ["if apt-get fails"] = { uid = 0, apt = "exit 100" },
} do
  tap.test(name .. ", it prints the packages needed and stops", function()
    machine.missing = missing
    local result = quickstart(machine)
    tap.equal(result.status, 1)
    tap.matches(result.stderr, "apt%-get install libmpfr%-dev lua%-dkjson gnuplot%-nox\n$")
    tap.ok(not result.log:find "configure", "it did not go on")
  end)
end

tap.test("a complete machine needs no privilege, and keeps its own gnuplot", function()
  local result = quickstart { uid = 1000, missing = "gnuplot-nox", gnuplot = "", sudo = "exit 1" }
  tap.equal(result.status, 0)
  tap.matches(result.log, "^autoreconf")
end)

tap.test("a user who lacks only gnuplot still gets the checks", function()
  local result = quickstart { uid = 1000, missing = "gnuplot-nox" }
  tap.equal(result.stdout, "the report\n")
  tap.matches(result.stderr, "without gnuplot")
end)

tap.test("test adds the test packages and runs make check", function()
  local result = quickstart({ uid = 0, missing = missing }, "test")
  tap.equal(installed(result), missing)
  tap.matches(result.log, "\nmake [^\n]* check\n$")
end)

tap.test("build stops after make", function()
  local result = quickstart({ uid = 0, missing = missing }, "build")
  tap.equal(installed(result), "libmpfr-dev lua-dkjson gnuplot-nox")
  tap.matches(result.log, "\nmake [^\n]*%-j %d+\n$")
end)

tap.test("options go to configure, and are kept until others are given", function()
  local machine = { uid = 0, configured = [[echo "--with-lanes=1 'CFLAGS=-O0 -g'"]] }
  tap.matches(quickstart(machine, "build").log, "configure %S+ %-%-with%-lanes=1 CFLAGS=%-O0 %-g\n")
  tap.matches(quickstart(machine, "build", "CC=clang").log, "configure %S+ CC=clang\n")
end)

tap.test("a failed build or check fails quickstart", function()
  local result = quickstart { uid = 0, make = "exit 2" }
  tap.equal({ result.status, result.stdout }, { 2, "" })
  tap.equal(quickstart { uid = 0, dropbench = "exit 1" }.status, 1)
end)

tap.test("a misspelt goal does nothing and is bad usage", function()
  local result = quickstart({ uid = 0, missing = missing }, "tset")
  tap.equal({ result.status, result.log }, { 2, "" })
  tap.matches(result.stderr, "unknown argument 'tset'")
end)

tap.done()
