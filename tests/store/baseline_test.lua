local catalogue = require "dropbench.case.catalogue"
local cli = require "support.cli"
local files = require "dropbench.base.files"
local project = require "store.project"
local tap = require "support.tap"

local FILE = "baselines/smooth.quick.json"

local function pinned()
  local user = project.new()
  user:run("verify", "smooth.lua")
  assert(user:run("baseline", "--update").status == 0)
  return user
end

tap.test("a missing baseline is visible, and nothing but --update writes one", function()
  local user = project.new()
  local result = user:run("verify", "smooth.lua")
  tap.matches(result.stdout, "smooth/order +pass[^\n]* missing\n.*No baseline guards 1 of")
  tap.equal(result.status, 0)
  tap.matches(user:run("verify", "smooth.lua", "--baselines", ".").stdout, "SKIP No baseline")
  user:refused("there is none at 'none'", "verify", "smooth.lua", "--baselines", "none")
  tap.equal(user:run("verify", "smooth.lua", "--require-baselines").status, 1)
  tap.equal(user:run("verify", "smooth.lua", "--require-baselines", "--check", "finest").status, 1)
  user:run("verify", "smooth.lua")
  result = user:run "baseline"
  tap.equal({ result.status, user:has(FILE) }, { 1, false })
  tap.matches(result.stdout, "\nnew .*Nothing was written")
  tap.equal(user:run("baseline", "--update").status, 0)
  tap.matches(user:run("verify", "smooth.lua", "--require-baselines").stdout,
    "\nok 3 %- smooth/order: agrees with the baseline")
  tap.equal(user:run("baseline").status, 0)
end)

tap.test("a change of 2% in a smooth error fails, either way, and one of 0.1% does not", function()
  local user = pinned()
  for factor, status in pairs { [1.02] = 1, [0.98] = 1, [1.001] = 0 } do
    local result = user:run("verify", project.write(user, 0.2 * factor))
    tap.equal(result.status, status, factor)
    tap.matches(result.stdout, "\nok 2 .*ok 3 %- smooth/order: agrees with the baseline")
  end
end)

tap.test("an update shows the differences, and takes them from the store", function()
  local user = pinned()
  local before = user:read(FILE)
  user:run("verify", project.write(user, 0.21))
  os.remove(user:path "wave.lua")
  tap.matches(user:run("baseline").stdout, "\nmoved [^\n]* %+5%% [^\n]*12: L2 error of alpha1")
  tap.equal(user:read(FILE), before)
  tap.matches(user:run("baseline", "smooth.lua", "--update").stdout, "\nmoved .*Wrote ")
  tap.equal(user:json("baseline").agrees, true)
end)

tap.test("changed defaults are neither judged nor pinned; threads are no change", function()
  local user = pinned()
  local before = user:read(FILE)
  for _, change in ipairs { "amplitude=0.3", "max_steps=1000" } do
    tap.matches(user:run("verify", "smooth.lua", change).stdout, "baseline # SKIP", change)
    local result = user:run("baseline", "--update")
    tap.matches(result.stdout, "left alone: [^\n]*changed defaults")
    tap.equal({ result.status, user:read(FILE) }, { 1, before })
  end
  tap.equal(user:json("verify", "smooth.lua", "threads=1").cases[1].studies[1].baseline, "agrees")
end)

tap.test("no key=value switches --require-baselines off", function()
  local user = pinned()
  local function verify(...)
    return user:json("verify", "smooth.lua", "--require-baselines", ...)
  end
  local same, result = verify("cfl=9/10", "amplitude=0.2", "cells=6", "fallback=true")
  local study = project.studies(same).order
  tap.equal({ result.status, study.baseline, study.changed, study.reduced }, { 0, "agrees" })
  local changed
  changed, result = verify("cfl=0.8", "--check", "finest")
  tap.equal({ result.status, project.studies(changed).order.checks[2].measured },
    { 1, "not compared, with cfl=0.8" })
  os.remove(user:path(FILE))
  for _, word in ipairs { "cfl=0.9", "cfl=0.8" } do tap.equal(select(2, verify(word)).status, 1) end
end)

tap.test("a quantity that is lost or NaN fails, and a failing study is not pinned", function()
  local user = project.new()
  local function verify(body) return user:run("verify", user:study(body)) end
  verify "t:pin('a', 1, { within = 0.1 }) t:expect('b', 5, { above = 0, pin = { relative = 0.1 } })"
  user:run("baseline", "--update")
  local b = "t:expect('b', 5.4, { above = 0, pin = { relative = 0.1 } })"
  tap.equal(verify("t:pin('a', 1.09, { within = 0.1 }) " .. b).status, 0)
  tap.equal(verify("t:pin('a', 1.11, { within = 0.1 }) " .. b).status, 1)
  tap.matches(verify("t:pin('a', 0 / 0, { within = 0.1 }) " .. b).stdout, "not ok.*'a' has no")
  tap.matches(verify("t:check('c', true)").stdout, "not ok[^\n]*2 of 2 quantities changed")
  verify "t:pin('a', 2, { within = 0.1 }) t:check('c', false)"
  tap.matches(user:run("baseline", "--update").stdout, "left alone: it fails the check 'c'")
  tap.matches(verify("t:pin('a', 1, { relatve = 1 })").stderr, "case.lua:2: .*'relative'")
  tap.matches(verify("t:run {} t:pin_runs({ 'stps' }, { within = 1 })").stderr, "result 'stps'")
end)

tap.test("a damaged baseline, or a later one, is refused before anything runs", function()
  local user = pinned()
  local text = user:read(FILE)
  for message, changed in pairs { ["version 2"] = text:gsub('"version":1', '"version":2'),
    finite = text:gsub('steps":%d+', 'steps":"nan"'), ["quick.json"] = text:sub(1, 200) } do
    user:write(FILE, changed)
    user:refused(message, "verify", "smooth.lua")
    user:refused(message, "baseline", "--update")
  end
  tap.equal(user:run("verify", "smooth.lua", "--no-baselines").status, 0)
  user:refused("no stored study", "baseline", "--study", "other")
  user:refused("tier nightly'; run that first", "baseline", "--tier", "nightly")
end)

tap.test("every shipped case that simulates has a baseline, by whichever path", function()
  for _, name in ipairs(catalogue.names()) do
    tap.equal(files.is_file(("%s/reference/baselines/%s.quick.json"):format(cli.source, name)),
      catalogue.load(name).setup ~= nil, name)
  end
  local user = project.new()
  project.shell(user, 'ln -s "$SOURCE/cases" cases', { SOURCE = cli.source })
  local results = user:json("verify", "cases/instruments.lua", "--study", "stencil")
  tap.equal(project.studies(results).stencil.baseline, "agrees")
end)

tap.done()
