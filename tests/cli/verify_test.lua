local User = require "cli.user"
local cli = require "support.cli"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local user = User.new()

local function prove(...)
  return cli.spawn { "prove", "--norc", "--exec", cli.program .. " verify", cwd = user.folder, ... }
end

-- The state of each study in a results document, by name.
local function states(results)
  local found = {}
  for _, study in ipairs(results.cases[1].studies) do
    found[study.name] = study.not_run and "not run" or study.reduced and "reduced" or "run"
  end
  return found
end

user:write("tiers.lua", [[
  local function run(t) t:expect("value", t.parameters.value, { at_most = 1, reason = "Why." }) end
  return dropbench.case { parameters = { value = 1 }, studies = {
    { name = "always", run = run },
    { name = "short", tier = { "quick" }, reduced = "A coarse mesh.", run = run },
    { name = "long-1", tier = "nightly", run = run },
    { name = "long-2", tier = "paper", run = run },
  } }]])

tap.test("verify prints TAP, a table and the report's path", function()
  local result = user:run("verify", "tiers.lua")
  tap.equal({ result.status, result.stderr }, { 0, "" })
  tap.matches(result.stdout, "^TAP version 13\n")
  tap.matches(result.stdout, "\nok 1 %- tiers/always: value: 1; expected at most 1\n")
  tap.matches(result.stdout, "\nok 2 %- tiers/short %(reduced%): ")
  tap.matches(result.stdout, "\nok 4 %- tiers/long%-2: not run # SKIP [^\n]*paper tier.\n1..4\n")
  tap.matches(result.stdout, "\n# tiers/always +pass +1 +0 +0 ")
  tap.matches(result.stdout, "\n# PASS: 2 passed, 0 failed")
  tap.matches(user:read(result.stdout:match "# Report: (.-)\n$"), "All 2 checks that ran passed")
  tap.equal(prove("tiers.lua").status, 0)
end)

tap.test("a tier runs its studies, and lists those of higher tiers as not run", function()
  for tier, expected in pairs {
    quick = { always = "run", short = "reduced", ["long-1"] = "not run", ["long-2"] = "not run" },
    nightly = { always = "run", ["long-1"] = "run", ["long-2"] = "not run" },
    paper = { always = "run", ["long-1"] = "run", ["long-2"] = "run" },
  } do
    local printed = user:json("verify", "tiers.lua", "--tier", tier, "--out", tier)
    tap.equal(states(printed), expected, tier)
    tap.equal(user:read_json(tier .. "/results.json").cases, printed.cases)
    tap.equal(printed.report, tier .. "/index.html")
  end
end)

tap.test("--study selects by name or pattern", function()
  local function selected(...)
    local found = states(user:json("verify", "tiers.lua", "--tier", "paper", ...))
    return util.filter(util.sorted_keys(found), function(name) return found[name] == "run" end)
  end
  tap.equal(selected("--study", "long-2"), { "long-2" })
  tap.equal(selected("--study", "long-?"), { "long-1", "long-2" })
  tap.equal(selected("--study", "t*/*1", "--study", "always"), { "always", "long-1" })
end)

tap.test("a selection that would run nothing is an error", function()
  user:refused("did you mean 'always'", "verify", "tiers.lua", "--study", "alwys")
  user:refused("unknown study 'long'", "verify", "tiers.lua", "--study", "long")
  user:refused("unknown study 'x%*'", "verify", "tiers.lua", "--study", "always", "--study", "x*")
  user:refused("try %-%-tier paper", "verify", "tiers.lua", "--study", "long-2")
  user:refused("wave has no studies", "verify", "tiers.lua", "wave.lua")
  user:refused("unknown case", "verify", "tiers.lua", "no-such-case")
end)

tap.test("a failed check is status 1, for prove too, and shows its reason", function()
  local result = user:run("verify", user:study [[
    t:expect("large", 2, { at_most = 1, reason = "Because." }) t:check("next", true)]])
  tap.equal(result.status, 1)
  tap.matches(result.stdout, "\nnot ok 1 %- [^\n]*large: 2; expected at most 1\n# +Because.\nok 2")
  tap.matches(result.stdout, "\n# FAIL: 1 passed, 1 failed")
  tap.equal(prove("case.lua").status, 1)
end)

tap.test("a deviation is TODO with its evidence, and fails nothing", function()
  local result = user:run("verify", user:study [[
    t:expect("claim", 2, { at_most = 1, deviation = "Three meshes agree on 2." })]])
  tap.equal(result.status, 0)
  tap.matches(result.stdout, "\nnot ok 1 %- [^\n]* # TODO Three meshes agree on 2.\n")
  tap.matches(result.stdout, "0 failed, 1 known to deviate")
  tap.equal(prove("case.lua").status, 0)
end)

tap.test("no check passes on a run that broke down or stopped early", function()
  local results, result = user:json("verify", user:study [[
    local runs = t:sweep { cfl = 20, t_end = 100, cells = { 4, 6 } }
    t:finishes(runs[1])
    t:expect("error", runs[1]:error("alpha1", "L1"), { at_most = 1e300 })
    t:order(runs, "alpha1", "L1", { at_least = -1e300 })
    t:finishes(t:run { max_steps = 1 })
    t:order(t:sweep { max_steps = 1, cells = { 4, 6 } }, "alpha1", "L1", { at_least = -1e300 })
    t:order(t:sweep { cells = { 4, 4 } }, "alpha1", "L1", { at_least = -1e300 })]])
  tap.equal(result.status, 1)
  tap.equal(results.summary, { pass = 0, fail = 6, deviation = 0, skip = 0 })
end)

tap.test("a study that checks nothing does not count as a pass", function()
  local result = user:run("verify", user:study "t:note 'Only a note.'")
  tap.matches(result.stdout, "# SKIP The study checks nothing")
  tap.matches(result.stdout, "\n# NOTHING CHECKED")
end)

tap.test("users' text cannot forge TAP", function()
  local result = user:run("verify", user:study [[
    t:check("a # TODO\nok 2", false, { measured = "\\# SKIP", reason = "b\nBail out!" })]])
  tap.matches(result.stdout,
    "\nnot ok 1 %- [^\n]*a \\# TODO ok 2: \\\\\\# SKIP\n# +b Bail out!\n1..1")
  tap.matches(prove("case.lua").stdout, "Tests: 1 Failed: 1")
end)

tap.test("an error in a study keeps its checks, and the next study runs", function()
  user:derive("faulty.lua", [[studies = {
    { run = function(t) t:check("first", true) t:expcet("second", 1, { above = 0 }) end },
    { run = function(t) t:check("third", true) end } }]])
  local results, result = user:json("verify", "faulty.lua")
  tap.equal(result.status, 2)
  tap.matches(result.stderr, "faulty.lua:3: .*did you mean 'expect'")
  tap.equal(results.summary, { pass = 2, fail = 1, deviation = 0, skip = 0 })
end)

tap.test("an interrupted verify keeps what had finished, and does not look complete", function()
  user:derive("dies.lua", [[studies = {
    { name = "first", run = function(t) t:check("a", true) t:compare(t:run { interval = 1 }) end },
    { name = "second", run = function() os.exit(0) end } }]])
  user:run("verify", "dies.lua", "--out", "partial")
  local results = user:read_json "partial/results.json"
  tap.equal({ states(results), results.summary }, { { first = "run", second = "not run" } })
  tap.matches(user:read "partial/index.html", "1 study not run.*%.svg")
  tap.equal(prove("dies.lua").status, 1)
end)

tap.test("--merge gathers studies that are run one at a time", function()
  local function verify(...)
    return user:json("verify", "tiers.lua", "--tier", "paper", "--out", "gathered", ...)
  end
  verify("--study", "long-1", "--merge", "value=2")
  local results, result = verify("--study", "long-2", "--merge")
  tap.equal(states(results), { always = "not run", ["long-1"] = "reduced", ["long-2"] = "run" })
  tap.equal(result.status, 0)
  tap.matches(user:read "gathered/index.html", "1 of 2 checks failed.*Kept from an earlier command")
  tap.equal(states(verify("--study", "long-1", "--merge"))["long-1"], "run")
  tap.equal(states(verify("--study", "always"))["long-1"], "not run")
  user:write("gathered/results.json", "{ cut off")
  user:refused("cannot merge", "verify", "tiers.lua", "--out", "gathered", "--merge")
  tap.equal(user:read "gathered/results.json", "{ cut off")
end)

tap.test("a changed default reaches the studies, and labels them", function()
  local results, result = user:json("verify", "tiers.lua", "value=3")
  tap.equal({ result.status, results.summary.fail }, { 1, 2 })
  tap.matches(results.cases[1].studies[1].reduced, "value=3")
  user:refused("did you mean 'value'", "verify", "tiers.lua", "valeu=3")
  results = user:json("verify", "tiers.lua", user:study "t:check('a', true)", "value=0")
  tap.equal(results.cases[2].studies[1].reduced, nil)
  tap.matches(user:run("verify", user:study "t:run { u = 1 }", "u=2").stderr, "sets u itself")
end)

tap.test("without a default folder or gnuplot, the checks still run", function()
  local other = User.new()
  other:write("dropbench-out", "")
  other:study [[t:check("a", true) t:figure { series = { { x = { 1, 2 }, y = { 1, 2 } } } }]]
  local result = other:run("verify", "case.lua")
  tap.equal(result.status, 0)
  tap.matches(result.stderr, "there will be no report")
  result = cli.run {
    "verify", "case.lua", "--out", "o", cwd = other.folder, env = { PATH = "/none" },
  }
  tap.equal(result.status, 0)
  tap.matches(result.stderr, "gnuplot")
end)

tap.test("a study whose runs the user cut short fails, and none of its checks passes", function()
  local own = User.new()
  own:study "t:expect('error', t:run {}:error('alpha1', 'L1'), { below = 1 })"
  for _, word in ipairs { "t_end=0", "max_steps=0", "max_steps=1" } do
    local results, result = own:json("verify", "case.lua", word, "--check", "error")
    tap.equal({ result.status, results.summary },
      { 1, { pass = 0, fail = 1, deviation = 0, skip = 1 } }, word)
    tap.matches(result.stderr, word .. " %a+ 1 of 1 run")
  end
  tap.matches(own:read "dropbench-out/case/index.html", "ended 1 of 1 run before t_end")
  local result = own:run("verify", "case.lua", "max_steps=1000")
  tap.equal({ result.status, result.stderr }, { 0, "" })
  own:derive("steps.lua", [[parameters = { max_steps = 1 },
    studies = { { run = function(t) t:expect("steps", t:run {}.steps, { at_most = 2 }) end } }]])
  tap.equal(own:run("verify", "steps.lua", "max_steps=2").status, 0, "longer than its own")
end)

tap.test("the baseline of a study that is gone, or in another tier now, is noticed", function()
  local own = User.new()
  local function write(...)
    local studies = table.concat({ "name = 'kept'", ... }, ", run = pin }, { ")
    own:write("case.lua", ([[local function pin(t) t:pin("x", 1, { within = 0 }) end
      return dropbench.case { studies = { { %s, run = pin } } }]]):format(studies))
    return own:run("verify", "case.lua")
  end
  write("name = 'gone'", "name = 'moved'")
  own:run("baseline", "--update")
  tap.matches(write("name = 'moved', tier = 'paper'").stderr, "no study 'gone'.*no study 'moved'")
  local result = own:run "baseline"
  tap.matches(result.stdout, "case/gone [^\n]*not among the stored studies\ncase/moved ")
  tap.equal(result.status, 0, "what was compared agrees")
  own:run("baseline", "--update", "--study", "kept")
  tap.matches(own:read "baselines/case.quick.json", '"gone"')
  own:run("baseline", "--update")
  tap.equal({ own:run("baseline").status, own:run("verify", "case.lua").stderr }, { 0, "" })
end)

tap.done()
