local cli = require "support.cli"
local project = require "store.project"
local store = require "dropbench.store"
local tap = require "support.tap"
local util = require "dropbench.base.util"

-- Five nights, each of its own commit. The error grows by 5% in the third, and by 0.1% in the last.
local user = project.new()
for _, amplitude in ipairs { 0.2, 0.2, 0.21, 0.21, 0.2102 } do
  user:run("verify", project.write(user, amplitude))
end
project.sql(user, "UPDATE entries SET commit_id = 'c0de' || id")

local function named(list, name)
  return util.filter(list, function(item) return item.name == name end)
end

tap.test("a planted error of 5% shows at the right entry, though every check passes", function()
  local history = user:json "history"
  for _, name in ipairs { "finest error", "cells=12: L2 error of alpha1" } do
    local found = named(history.changes, name)
    tap.equal({ #found, found[1].entry, found[1].previous, found[1].commit }, { 1, 3, 2, "c0de3" })
    tap.near(found[1].to.value / found[1].from.value, 1.05, 1e-3)
  end
  for _, change in ipairs(history.changes) do tap.equal(change.entry, 3, change.name) end
  for _, entry in ipairs(history.entries) do tap.equal(entry.failed, 0) end
  tap.matches(user:run("history").stdout,
    "First changed at entry 3 %(commit c0de3[^\n]* after entry 2 .* %+5%% +finest error")
  for _, figure in ipairs { "errors", "orders", "changes" } do
    tap.matches(user:read(("dropbench-out/history/figures/smooth-order-%s.gp"):format(figure)),
      '"3: c0de3" 3')
  end
end)

tap.test("any two entries can be compared, by number or commit", function()
  local found = user:json("history", "--compare", "1", "c0de4")
  tap.equal({ #named(found.differences, "finest error"), found.entries[2].id }, { 1, 4 })
  tap.matches(user:run("history", "--compare", "3", "last").stdout, "0 differences")
  user:refused("no entry '9'", "history", "--compare", "1", "9")
end)

tap.test("cases, studies and checks are selected; an empty selection is an error", function()
  local text = user:run("history", "smooth.lua", "--study", "ord*", "--check", "finest").stdout
  tap.matches(text, "\n +3 +c0de3 +%S+ +pass +changed\n")
  tap.ok(not text:find "alpha1")
  user:refused("did you mean 'smooth'", "history", "smoth")
  user:refused("selects no check", "history", "--check", "absent")
  user:refused("selects no stored study", "history", "--study", "absent")
  user:refused("whole number", "history", "--last", "0")
end)

tap.test("a verdict, a study's error and a slow drift are changes; round-off is none", function()
  local other = project.new()
  for night = 1, 4 do
    other:run("verify", other:study(([[t:expect("drift", %g, { above = 0 })
      t:expect("noise", %g, { at_most = 1e-12 }) t:check("claim", %s) assert(%s)]])
      :format(1 + 0.006 * night, night * 1e-15, night ~= 2, night < 4)))
  end
  other:run("verify", "case.lua", "u=2")
  tap.equal(util.map(other:json("history").changes, function(change)
    return change.name .. " " .. change.entry
  end), { "drift 3", "claim 2", "claim 3", "the study runs to its end 4" })
end)

tap.test("a check that disappears is a change, unless --check or an error left it out", function()
  local other = project.new()
  local KEPT, DROPPED = 't:check("kept", true) ', 't:expect("dropped", 2, { above = 0 })'
  other:run("verify", other:study(KEPT .. DROPPED))
  other:run("verify", "case.lua", "--check", "kept")
  other:run("verify", other:study(KEPT .. "error 'stop'"))
  for _ = 1, 2 do other:run("verify", other:study(KEPT)) end
  local found = named(other:json("history").changes, "dropped")
  tap.equal({ #found, found[1].previous, found[1].from.value, found[1].to },
    { 1, 1, 2, { entry = 4, absent = true } })
  local text = other:run("history", "--check", "dropped").stdout
  tap.matches(text, "\n +4 +%S* +absent +changed\n.* 2 pass +absent +dropped\n")
end)

tap.test("leaving the baselines out is no change", function()
  local other = project.new()
  other:run("verify", other:study 't:pin("x", 1, { within = 0 })')
  other:run("baseline", "--update")
  tap.matches(other:run("verify", "case.lua").stdout, "agrees with the baseline")
  other:run("verify", "case.lua", "--no-baselines")
  tap.equal(other:json("history").changes, {})
end)

tap.test("a slowdown is flagged once, and only against the same machine", function()
  local path = cli.tmpdir() .. "/s"
  local kept = store.for_command { store = path }
  for i, timing in ipairs { { "a", 10 }, { "a", 11 }, { "b", 30 }, { "a", 20 }, { "a", 21 },
    { "b", 31 } } do
    kept:keep { kind = "bench", title = "", command_line = {}, groups = { { case = "c", name = "g",
      measurements = { { name = "time", value = timing[2], speed = "time" },
        { name = "rate", value = 1 / timing[2], speed = "rate" } } } } }
    kept:write(function(db)
      db:query("UPDATE studies SET machine = ? WHERE entry = ?", timing[1], i)
    end)
  end
  local history = user:json("history", "--store", path)
  tap.equal({ #history.changes, util.map(history.slowdowns, function(item) return item.entry end) },
    { 0, { 4, 4 } })
  tap.equal(user:json("history", "--store", path, "--compare", "1", "4").speeds[1].slowdown, true)
  tap.matches(user:run("history", "--store", path, "--compare", "1", "3").stdout, "not comparable")
  tap.equal(user:json("history", "--store", path, "--slowdown", "150").slowdowns, {})
end)

tap.test("a study's speed comes from the runs that it made, on a named machine", function()
  local other = project.new()
  project.shell(other, [[for name in a a b a; do
    DROPBENCH_MACHINE=$name dropbench verify smooth.lua --fresh; done
    dropbench verify smooth.lua]])
  project.sql(other, "UPDATE studies SET step_seconds = 1 + (entry > 2) WHERE step_seconds > 0")
  local history = other:json "history"
  tap.equal({ #history.slowdowns, history.slowdowns[1].entry }, { 1, 4 })
  tap.equal(#named(history.studies[1].tracks, history.slowdowns[1].name)[1].points, 4)
end)

tap.done()
