local User = require "cli.user"
local cli = require "support.cli"
local tap = require "support.tap"

local user = User.new()

tap.test("every command has help", function()
  local overview = user:run "--help"
  tap.equal(overview.status, 0)
  for command in ("list run sweep verify exact export score report history baseline bench")
    :gmatch "%S+" do
    tap.matches(overview.stdout, "\n +" .. command .. " ")
    local help = user:run(command, "--help")
    tap.equal(help.status, 0)
    tap.matches(help.stdout, "%-%-json")
  end
end)

tap.test("bad usage is status 2", function()
  user:refused("Usage")
  user:refused("did you mean 'verify'", "verfiy")
  user:refused("%-%-json", "run", "wave.lua", "--jsno")
  user:refused("missing argument", "run")
  user:refused("expected key=value, with no spaces", "run", "wave.lua", "cells", "=", "4")
  user:refused("is written max_steps=VALUE", "run", "wave.lua", "--max-steps", "4")
  user:refused("name the case first", "run", "cells=4", "wave.lua")
  user:refused("did you mean '%-%-help'", "help")
end)

tap.test("a misspelt name is an error that suggests the nearest", function()
  user:refused("did you mean 'droplet%-convergence'", "run", "droplet-convergance")
  user:refused("did you mean 'degree'", "run", "wave.lua", "degre=2")
  user:refused("did you mean 'degree'", "sweep", "wave.lua", "degre=2,3")
  user:refused("did you mean 'rusanov'", "run", "wave.lua", "flux=rusonov")
  user:refused("did you mean 'alpha1'", "sweep", "wave.lua", "cells=4,6", "--variable", "alpah1")
  user:refused("did you mean 'nightly'", "verify", "--tier", "nihgtly")
  user:refused("unknown flux 'x'; choose from", "run", "wave.lua", "flux=x")
  user:refused("unknown parameter 'x'; choose from", "run", "wave.lua", "x=1")
  user:refused("cannot read missing.lua", "run", "missing.lua")
end)

tap.test("list shows the shipped cases, and a case's parameters and studies", function()
  tap.matches(user:run("list").stdout, "\ndroplet%-convergence +Convergence")
  local text = user:run("list", "droplet-convergence").stdout
  tap.matches(text, "\nsigma +1 +N/m +surface tension %[number at least 0%]")
  tap.matches(text, "\n  dg %(nightly, paper%)")
  local case = user:json("list", "wave.lua").cases[1]
  tap.equal(case.parameters.u,
    { name = "u", type = "number", default = 1, unit = "m/s", meaning = "speed of the stream" })
  tap.equal(case.parameters.degree.max, 9)
  user:derive("follows.lua", "parameters = { t_end = function(p) return 3 / p.u end }")
  tap.matches(user:run("list", "follows.lua").stdout, "\nt_end +3 +s [^\n]*follows other")
end)

tap.test("an output folder that cannot be made is refused before the work", function()
  user:write("plain", "kept")
  local endless = "t_end=1e9"
  user:refused("plain", "run", "wave.lua", endless, "--out", "plain/out")
  user:refused("plain", "sweep", "wave.lua", endless, "--out", "plain")
  user:refused("plain", "verify", user:study "t:run { t_end = 1e9 }", "--out", "plain")
  tap.equal(user:read "plain", "kept")
end)

tap.test("no output takes the place of a pipe or of the case's own script", function()
  cli.spawn { "mkfifo", user:path "pipe" }
  user:refused("%-%-junit needs the name of a file", "verify", user:study "", "--junit", "pipe")
  user:refused("must name a file", "export", "wave.lua", "--out", "pipe")
  tap.equal(cli.spawn { "test", "-p", user:path "pipe" }.status, 0)
  user:refused("would overwrite", "export", "case.lua", "--out", "./case.lua")
  tap.matches(user:read "case.lua", "^return dropbench")
end)

tap.test("--baselines that is empty or a file is refused, and not taken as no baseline", function()
  for _, folder in ipairs { "", "wave.lua" } do
    user:refused("name of a folder", "verify", user:study "", "--baselines", folder)
  end
end)

tap.test("progress and time left are shown on a terminal only", function()
  local command = 'timeout --foreground 2 "$PROGRAM" run wave.lua t_end=1e9'
  local env = { PROGRAM = cli.program, SHELL = "/bin/sh" }
  local function spawn(...) return cli.spawn { cwd = user.folder, env = env, ... } end
  tap.equal(spawn("sh", "-c", command).stderr, "")
  tap.matches(spawn("script", "-qc", command, "/dev/null").stdout, "\rt_end=%d+ +0%%  .- left")
end)

tap.done()
