-- A command that has judged nothing must not look as if it had passed, in any of its outputs.
local User = require "cli.user"
local cli = require "support.cli"
local tap = require "support.tap"

local function assert_red(user, folder, pattern)
  local summary = user:read_json(folder .. "/results.json").summary
  tap.ok(not summary or summary.fail > 0, pattern)
  tap.matches(user:read "j.xml", '<error message="[^"]*' .. pattern)
  tap.matches(user:read(folder .. "/index.html"), pattern)
  tap.ok(not user:read(folder .. "/index.html"):find "outcome pass", pattern)
end

tap.test("a command that checks nothing fails, and so does its report", function()
  for _, body in ipairs { "t:run {}", "t:skip('a', 'No.')" } do
    local user = User.new()
    local result = user:run("verify", user:study(body), "--out", "o", "--junit", "j.xml")
    tap.equal(result.status, 1)
    tap.matches(result.stdout, "\nnot ok 2 %- dropbench: something is checked\n.*\n1%.%.2\n")
    assert_red(user, "o", "checked nothing")
    tap.equal(user:run("report", "o").status, 1)
    for i = 1, 2 do user:run("verify", "case.lua", "--shard", i .. "/2", "--out", "s" .. i) end
    tap.equal(user:run("report", "s1", "s2", "--out", "whole", "--junit", "j.xml").status, 1)
    assert_red(user, "whole", "checked nothing")
  end
end)

tap.test("beside others, a study may only draw, unless a run of it breaks down", function()
  local user = User.new()
  for given, status in pairs { ["{}"] = 0, ["{ cfl = 20, t_end = 100 }"] = 1 } do
    user:derive("case.lua", [[studies = { { run = function(t) t:check("a", true) end },
      { run = function(t) t:run ]] .. given .. " end } }")
    tap.equal(user:run("verify", "case.lua").status, status)
  end
end)

tap.test("a verify that fails early leaves no earlier pass standing, and loses nothing", function()
  for pattern, words in pairs {
    ["near"] = { "broken/case.lua" }, ["unknown tier"] = { "case.lua", "--tier", "slow" },
    ["unknown option"] = { "case.lua", "--quick" }, ["none at"] = { "case.lua", "--baselines=no" },
  } do
    local user = User.new()
    user:run("verify", user:study "t:check('a', true)", "--out", "o", "--junit", "j.xml")
    cli.spawn { "mkdir", user:path "broken" }
    user:write("broken/case.lua", "return return")
    user:refused(pattern, "verify", "--out", "o", "--junit=j.xml", table.unpack(words))
    assert_red(user, "o", pattern)
    tap.equal(user:run("report", "o", "--out", "r", "--junit", "j.xml").status, 1)
    assert_red(user, "r", pattern)
    user:derive("other.lua", "studies = { { run = function(t) t:check('b', true) end } }")
    tap.equal(user:json("verify", "other.lua", "--out", "o", "--merge").summary.pass, 2)
    tap.equal(user:run("report", "o").status, 0)
  end
end)

tap.test("nor does one that is killed in its first study, with or without --merge", function()
  local user = User.new()
  user:study [[if io.open "die" then os.execute "kill -9 $PPID" end t:check("a", true)]]
  for pattern, merge in pairs { ["had not finished"] = "--fresh", ["its end"] = "--merge" } do
    os.remove(user:path "die")
    user:run("verify", "case.lua", "--junit", "j.xml")
    user:write("die", "")
    user:run("verify", "case.lua", "--junit", "j.xml", merge)
    tap.matches(user:read "j.xml", '<error message="[^"]*' .. pattern)
    tap.matches(user:read "dropbench-out/case/index.html", "Unfinished")
    tap.equal(user:read_json("dropbench-out/case/results.json").summary, nil)
  end
end)

tap.test("nor do report, sweep and score; but a report spares its source and others' files",
  function()
    local user = User.new()
    user:run("verify", user:study "t:check('a', true)", "--out", "o")
    user:run("report", "o", "--out", "r", "--junit", "j.xml")
    user:refused("absent", "report", "o", "absent", "--out", "r", "--junit", "j.xml")
    assert_red(user, "r", "absent")
    user:refused("no entry", "report", "o", "--entry", "9", "--junit", "case.lua")
    tap.equal(user:read_json("o/results.json").summary.pass, 1)
    tap.matches(user:read "case.lua", "^return")
    user:run("export", "wave.lua", "--out", "w.txt")
    for command, good in pairs { sweep = "cells=4", score = "w.txt" } do
      user:run(command, "wave.lua", good)
      user:refused("unknown parameter", command, "wave.lua", good, "colour=1")
      tap.matches(user:read("dropbench-out/wave-" .. command .. "/index.html"), "command failed")
    end
  end)

tap.done()
