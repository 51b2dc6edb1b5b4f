-- Users' own case scripts, good and bad.
local User = require "cli.user"
local cli = require "support.cli"
local tap = require "support.tap"

local user = User.new()

tap.test("a script with a BOM and CRLF, in a folder with spaces, runs", function()
  cli.spawn { "mkdir", user:path "my cases" }
  user:write("my cases/a=b.lua", "\u{FEFF}" .. user:read("wave.lua"):gsub("\n", "\r\n"))
  local run = user:json("run", "my cases/a=b.lua")
  tap.equal({ run.case, run.digest }, { "a=b", user:json("run", "wave.lua").digest })
end)

tap.test("a script may be in UTF-16, and any other trouble with its text is named", function()
  local text = '\u{FEFF}return dropbench.case { title = "Tröpfchen \u{1F4A7}" }\r\n'
  for _, unit in ipairs { "<I2", ">I2" } do
    user:write("wide.lua", (text:gsub(utf8.charpattern, function(character)
      local code = utf8.codepoint(character)
      return code < 0x10000 and unit:pack(code) or unit:pack(0xD83D) .. unit:pack(0xDCA7)
    end)))
    tap.equal(user:json("list", "wide.lua").cases[1].title, "Tröpfchen \u{1F4A7}")
  end
  user:refused("pasted.lua:2: .*typographic quote", "list",
    user:derive("pasted.lua", "title = “a”"))
  user:write("binary.lua", "\127ELF\0\0")
  user:refused("not a text file", "list", "binary.lua")
end)

tap.test("a derived case changes defaults and set-up, and finds its base beside itself", function()
  user:derive("denser.lua", [[
    parameters = { cells = 9, gamma = 3 },
    setup = function(p, setup) setup.fluids.gamma1 = p.gamma return setup end]])
  local elsewhere = User.new()
  local base = user:json("run", "wave.lua", "cells=9").digest
  tap.equal(elsewhere:json("run", user:path "denser.lua", "gamma=4").digest, base)
  tap.ok(elsewhere:json("run", user:path "denser.lua").digest ~= base)
end)

local function write_droplet(solution, boundaries)
  user:write("drop.lua", ([[return dropbench.case {
    parameters = { radius = 1, k_eps = 0.3, sigma = 1, u = 3, v = 3, cells = 16, t_end = 1 },
    setup = function(p) return {
      domain = { lower = -3, upper = 3 }, fluids = { gamma1 = 4, pi1 = 20, gamma2 = 1.4, pi2 = 0 },
      solution = %s, boundaries = %s,
    } end }]]):format(solution, boundaries))
end

tap.test("exact.droplet(p) is the droplet of the parameters, in the periodic domain", function()
  write_droplet "exact.droplet(p)"
  local short = user:json("run", "drop.lua")
  write_droplet [[exact.droplet {
    radius = 1, k_eps = 0.3, sigma = 1, u = 3, v = 3, p_atm = 1, rho1 = 1000, rho2 = 1,
    alpha_min = 0.01, alpha_max = 0.99, lower = { -3, -3 }, upper = { 3, 3 } }]]
  local long = user:json("run", "drop.lua")
  tap.equal({ short.status, short.digest, short.errors }, { "finished", long.digest, long.errors })
  write_droplet("exact.droplet(p)", "{ { 'periodic', 'periodic' }, { 'wall', 'wall' } }")
  user:refused("periodic along all axes or none", "run", "drop.lua")
end)

tap.test("near misses on the command line say what to type", function()
  user:refused("did you mean 'wave.lua'", "run", "wave")
  user:refused("use sweep for several meshes", "run", "wave.lua", "cells=8,12")
  user:refused("dim must be equal to 2, not 3", "run", "ellipse-oscillation", "dim=3")
  tap.matches(user:run("--help").stdout, "dropbench lua FILE")
end)

tap.test("errors in a script give its file and line, and a stack only on request", function()
  user:write("syntax.lua", "local a = 1\nreturn = 2")
  user:refused("syntax.lua:2:", "run", "syntax.lua")
  user:derive("raises.lua", "setup = function()\n return nil + 1 end")
  user:refused("raises.lua:3:.*arithmetic", "run", "raises.lua")
  tap.matches(user:run("run", "raises.lua", "--traceback").stderr, "stack traceback")
  user:write("empty.lua", "")
  user:refused("must end with 'return dropbench.case", "run", "empty.lua")
  user:write("loop.lua", 'return dropbench.derive("loop.lua", {})')
  user:refused("derived from itself", "run", "loop.lua")
end)

tap.test("a wrong call is explained at the script's line, with no line of ours", function()
  for body, pattern in pairs {
    ["t.run {}"] = "write t:run, with a colon",
    ["t:run {}.error('p', 'L1')"] = "write run:error, with a colon",
    ["t:run({}, { observe = function(s) s.cut 'p' end })"] = "write state:cut, with a colon",
    ["dropbench.max(1, 2)"] = "dropbench cannot use the arguments",
  } do
    local own = User.new() -- with a stored run of an earlier body, a warning would come first
    local result = own:run("verify", own:study(body))
    tap.matches(result.stderr, "^dropbench: case.lua:2: " .. pattern)
    tap.equal({ result.status, select(2, result.stderr:gsub("%.lua:", "")) }, { 2, 1 })
  end
  tap.matches(user:run("verify", user:study "t:expect('a', '1', { above = 0 })").stdout,
    "not ok 1 [^\n]*the text '1', and not a number")
end)

tap.test("a fault in what a script declares or returns is placed in the script", function()
  for fields, pattern in pairs {
    ["\nsetup = function() end"] = "bad.lua:3: the result of setup must be a table",
    ["setup = function(_, s) s.domain.upper = 0 return s end"] = "bad.lua:2: the domain's lower",
    ["parameters = { a = { when = { 'glm' } } }"] = "bad.lua: 'when' of parameter a",
    ["measure = function() local t = {} t.t = t return { t = t } end"] = "a result holds itself",
  } do
    user:refused(pattern, "run", user:derive("bad.lua", fields), "--json")
  end
end)

tap.test("a misspelt picture is refused before the first step", function()
  user:refused("did you mean 'alpha1'", "run", user:derive("bad.lua", "pictures = { 'alpah1' }"),
    "t_end=1e9", "--max-wall", "5", "--out", "pictures")
end)

tap.test("choices that are numbers can be typed", function()
  user:derive("choice.lua", "parameters = { mode = { default = 2, choices = { 2, 4 } } }")
  tap.equal(user:json("run", "choice.lua", "mode=4").parameters.mode, 4)
end)

tap.test("a misspelt field or parameter in a script is never ignored", function()
  for fields, pattern in pairs {
    ["studys = {}"] = "did you mean 'studies'",
    ["parameters = { a = { defualt = 1 } }"] = "did you mean 'default'",
    ["studies = { { teir = 'paper', run = print } }"] = "did you mean 'tier'",
    ["setup = function(p, s) s.fluids.sgima = 1 return s end"] = "did you mean 'sigma'",
    ["setup = function(p, s) s.boundary = {} return s end"] = "boundaries",
    ["setup = function(p, s) return p.lenght and s end"] = "bad.lua:2: .*did you mean 'length'",
    ["measure = function() return { steps = 1 } end"] = "cannot name a result 'steps'",
  } do
    user:refused(pattern, "run", user:derive("bad.lua", fields))
  end
end)

tap.test("initial data that is NaN, misspelt or unphysical gives the position", function()
  for state, pattern in pairs {
    ["alpha1 = 0 / 0"] = "alpha1", ["alpha1 = 1.5"] = "alpha1", ["alpha1 = 0.5, rho = 1"] = "'rho'",
  } do
    user:derive("bad.lua", ([[setup = function(_, setup)
      setup.initial = function() return { rho1 = 1, rho2 = 1, p = 1, %s } end
      return setup
    end]]):format(state))
    user:refused(pattern, "run", "bad.lua")
    user:refused("0%.%d+", "run", "bad.lua")
  end
end)

tap.test("what a script prints does not spoil JSON, and io.write can add to TAP", function()
  user:write("noisy.lua", "print 'loaded'")
  user:derive("talks.lua", [[setup = function(_, setup)
    print('hello', 1) require 'noisy' io.write '# a note\n' return setup end,
    studies = { { run = function(t) t:finishes(t:run {}) end } }]])
  tap.matches(user:run("verify", "talks.lua").stdout, "\n# a note\n.*ok 1 ")
  local run, result = user:json("run", "talks.lua")
  tap.equal({ run.status, result.stderr }, { "finished", "hello\t1\nloaded\n# a note\n" })
end)

tap.test("what a case measures appears in run and sweep", function()
  user:derive("measures.lua", [[measure = function(run, state)
    return { period = 2 * run.time, pressure = state:probe({ 0.3 }, "p") } end]])
  local run = user:json("run", "measures.lua")
  tap.equal(run.period, 0.2)
  tap.near(run.pressure, 1, 1e-12)
  tap.matches(user:run("run", "measures.lua").stdout, "\nperiod = 0.2\n")
  tap.matches(user:run("sweep", "measures.lua", "u=1,2").stdout, " period ")
end)

tap.test("run prints a measured result even if it has a name of ours", function()
  user:derive("names.lua", "measure = function() return { ranks = 7, bytes_per_step = 'few' } end")
  tap.matches(user:run("run", "names.lua").stdout, "\nbytes_per_step = few\nranks = 7\n")
end)

tap.done()
