-- Plans, shards, jobs side by side, selected checks, JUnit, and the scripts that use them.
local User = require "cli.user"
local cli = require "support.cli"
local project = require "store.project"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local user = User.new()
user:write("suite.lua", [[
  local studies = {}
  for i, name in ipairs { "a", "b", "c", "d" } do
    studies[i] = { name = name, run = function(t)
      local runs = t:sweep { cells = { 4, 4 + 2 * i } }
      t:finishes(runs[1])
      t:expect("error " .. name, runs[2]:error("alpha1", "L1"), { at_most = 0.1 })
    end }
  end
  return dropbench.derive("wave.lua", { studies = studies })]])

local function outcome(results)
  return util.map(results.cases[1].studies, function(study)
    return { study.name, study.checks, study.pins, study.runs[2].digest }
  end)
end

local whole = user:json("verify", "suite.lua", "--out", "whole")

tap.test("a plan has each run's steps and memory, and runs and writes nothing", function()
  local other = User.new()
  other:derive("big.lua", [[measure = function() error "it ran" end, studies = {
    { name = "huge", run = function(t) t:run { dim = 3, cells = 1000 } end },
    { name = "adaptive", run = function(t)
      local run = t:run { cells = 4 }
      t:run { cells = run:error("p", "L1") < 1 and 5 or 6 }
      io.open("made", "w")
    end },
    { name = "endless", run = function(t) repeat until t:run({}):error("p", "L1") < 1 end },
    { name = "spinning", run = function(t) repeat until t.tier == "none" end } }]])
  local plan, result = other:json("verify", "big.lua", "--plan")
  tap.equal({ result.status, result.stderr, other:has "dropbench-out", other:has "made" },
    { 0, "", false, false })
  tap.ok(plan.studies[1].bytes > 1e12 and not plan.studies[1].incomplete)
  local runs = plan.studies[2].runs
  tap.equal({ runs[1].conditional, runs[2].conditional }, { nil, true })
  for i = 2, 4 do tap.ok(plan.studies[i].incomplete, i) end
  tap.matches(user:run("verify", "suite.lua", "--plan").stdout, " MB [^\n]* cells=12\n.*Nothing")
  local planned, made = user:json("verify", "suite.lua", "--plan").studies[4].runs[2],
    project.studies(whole).d.runs[2]
  tap.equal(planned.dofs, made.dofs)
  tap.near(planned.steps, made.steps, 0.1 * made.steps)
end)

tap.test("shards are split by cost, whatever the threads and the store", function()
  user:derive("uneven.lua", [[studies = (function() local list = {}
    for i, t_end in ipairs { 100, 500, 200, 200 } do
      list[i] = { run = function(t) t:run { cells = 200, t_end = t_end } end }
    end return list end)()]])
  local function shard(which, ...)
    local plan = user:json("verify", "uneven.lua", "--plan", "--shard", which, ...)
    return util.map(plan.studies, function(study) return study.id:sub(-1) end), plan.shard.split
  end
  tap.equal({ (shard "1/2"), (shard "2/2"), (shard "5/5") }, { { "2" }, { "1", "3", "4" }, {} })
  tap.equal({ shard("1/2", "threads=3", "--out", "whole") }, { shard "1/2" })
  for _, bad in ipairs { "0/2", "3/2", "2", "a/b" } do
    user:refused("I/N", "verify", "suite.lua", "--shard", bad)
  end
end)

tap.test("shards merge into the report of the whole, or say what is missing", function()
  for i = 1, 3 do user:run("verify", "suite.lua", "--shard", i .. "/3", "--out", "s" .. i) end
  local merged, result = user:json("report", "s1", "s2/store.sqlite", "s3/results.json")
  tap.equal({ outcome(merged), merged.summary }, { outcome(whole), whole.summary })
  tap.equal(result.status, 0)
  result = user:run("report", "s1", "s3", "--out", "part", "--junit", "part.xml")
  tap.equal(result.status, 1)
  tap.matches(result.stdout, "no results of shard 2 of 3.*no results: suite/b%.")
  tap.matches(user:read "part/index.html", "Unfinished.*no results of shard 2 of 3")
  tap.matches(user:read "part.xml", '<testsuites [^>]*errors="[1-9]')
  user:run("verify", "suite.lua", "--shard", "2/2", "--out", "other")
  tap.matches(user:run("report", "s1", "s2", "s3", "other", "--junit", "mixed.xml").stdout,
    "not of one split")
  tap.matches(user:read "mixed.xml", '<error message="The shards are not of one split')
  user:run("history", "--store", "one", "--import", "s1", "s2", "s3")
  tap.equal(outcome(user:json("report", "one")), outcome(whole))
end)

tap.test("jobs side by side give the results and the TAP of one at a time", function()
  local function tap_of(...)
    return user:run("verify", "suite.lua", "--fresh", ...).stdout:match "^.*\n1%.%.8\n"
  end
  tap.equal(assert(tap_of("--jobs", "3")), tap_of())
  tap.equal(outcome(user:json("verify", "suite.lua", "--fresh", "--jobs", "2")), outcome(whole))
  user:write("counting.lua", [[local count = 0 return dropbench.derive("wave.lua",
    { measure = function() count = count + 1 return { count = count } end })]])
  for _, case in ipairs { "wave.lua", "counting.lua" } do
    local function sweep(jobs)
      return util.map(user:json("sweep", case, "cells=4,20,30", "threads=2", "--fresh", "--jobs",
        jobs).runs, function(run) return { run.digest, run.errors, run.series, run.count } end)
    end
    tap.equal(sweep "2", sweep "1", case)
  end
  user:refused("whole number", "sweep", "wave.lua", "u=1", "--jobs", "0")
end)

tap.test("a signal stops every job and keeps what has ended", function()
  user:derive("signal.lua", [[studies = {
    { run = function(t) io.open("started", "w"):close() t:finishes(t:run { t_end = 1e9 }) end },
    { run = function(t) t:check("a", true) end } }]])
  local result = project.shell(user, [[
    "$P" verify signal.lua --jobs 2 --out signal --max-wall 60 &
    until grep -qs verdict signal/results.json && [ -e started ] || ((SECONDS > 60)); do
      sleep 0.05
    done
    kill -TERM $! && wait $!]])
  tap.equal(result.status, 75)
  tap.matches(result.stdout, "\nok 1 %- signal/study%-2: a\nBail out! stopped by SIGTERM")
end)

tap.test("a job that dies is a failed study, and the others go on", function()
  user:derive("dies.lua", [[studies = { { run = function() os.execute "kill -9 $PPID" end },
    { run = function(t) t:check("a", true) end } }]])
  local result = user:run("verify", "dies.lua", "--jobs", "2")
  tap.equal(result.status, 2)
  tap.matches(result.stdout, "\nnot ok 1 [^\n]*signal 9\n.*\nok 2 ")
end)

tap.test("--check selects checks, and one that selects none is an error", function()
  local results = user:json("verify", "suite.lua", "--check", "error ?", "--check", "suite/a*end")
  tap.equal(results.summary, { pass = 5, fail = 0, deviation = 0, skip = 0 })
  local result = user:run("verify", "suite.lua", "--check", "error", "--check", "eror",
    "--junit", "none.xml")
  tap.equal(result.status, 2)
  tap.matches(user:read "none.xml", "<error [^>]*selects no check")
  tap.matches(result.stderr, "'eror' selects no check")
  tap.matches(result.stdout, "\nBail out!")
  tap.equal(user:run("verify", user:study "t:check('a', true) error 'x'", "--check", "a").status, 2)
end)

tap.test("a pattern that selects a check in no shard is an error of their report", function()
  for i = 1, 2 do
    tap.equal(user:run("verify", "suite.lua", "--check", "error a", "--check", "eror", "--shard",
      i .. "/2", "--out", "s" .. i).status, 0)
  end
  local merged, result = user:json("report", "s1", "s2")
  tap.equal({ merged.missing, result.status }, { { "--check 'eror' selects no check." }, 1 })
end)

tap.test("JUnit XML parses, keeps users' text, and counts each verdict", function()
  local name = require("support.reports").AWKWARD .. " ]]> α"
  user:run("verify", "--junit", "x/j.xml", user:study(([[t:check(%q, true) t:check("\1\xff", false)
    t:skip("c", "No.") t:check("d", false, { deviation = "Known." }) error "e"]]):format(name)))
  tap.equal(cli.spawn { "python3", "-X", "utf8", "-c", [[import sys, xml.etree.ElementTree as E
root = E.parse(sys.argv[1]).getroot()
print(*(root.get(key) for key in ("tests", "failures", "errors", "skipped")))
print(*(case[0].tag for case in root.iter("testcase")), root[0][0].get("name"), end="")]],
    user:path "x/j.xml" }.stdout, "5 1 1 2\nsystem-out failure skipped skipped error " .. name)
  user:refused("name of a file", "verify", "suite.lua", "--junit", "x")
end)

tap.test("the cron line runs a night, and tells what changed", function()
  local other = project.new()
  local line = cli.read(cli.source .. "/scripts/crontab"):match "\n%d+ %d+ %* %* %* ([^\n]*)"
  project.shell(other, [[mkdir -p bin dropbench && ln -s "$SOURCE/scripts" dropbench
    printf '#!/bin/sh\n' > bin/git && chmod +x bin/git]], { SOURCE = cli.source })
  local function night()
    return project.shell(other, "PATH=$PWD/bin:$PATH\n" .. line .. " ../smooth.lua",
      { HOME = other.folder, DROPBENCH = cli.program })
  end
  tap.equal(night().status, 0)
  other:run("baseline", "--update", "--out", "dropbench-nightly")
  project.write(other, 0.21)
  local result = night()
  tap.equal(result.status, 1, result.stderr)
  tap.matches(result.stdout, "^not ok [^\n]*baseline.*First changed at entry 2.*Pruned")
  tap.ok(other:has "dropbench-nightly/junit.xml")
  other:write("smooth.lua", "broken")
  tap.equal({ night().status, other:has "dropbench-nightly/junit.xml" }, { 2, false })
  tap.matches(cli.read(cli.source .. "/.github/workflows/nightly.yml"), "cron: .*nightly.sh")
end)

tap.done()
