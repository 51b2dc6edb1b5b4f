-- A scripted model in each command. All the runs here are of one graph, which is compiled once.
local User = require "cli.user"
local cli = require "support.cli"
local json = require "dropbench.base.json"
local launch = require "ranks.launch"
local lfs = require "lfs"
local tap = require "support.tap"
local util = require "dropbench.base.util"

-- The colour grows at a constant rate, which every scheme integrates exactly. The solution of
-- wave.lua has c = 0, so the error of c is rate × t.
local GROWTH = [[
return dropbench.model { name = "growth", base = "glm",
  parameters = { rate = { default = 3, unit = "1/s", meaning = "of the colour" } },
  source = function(_, p) return { c = p.rate } end,
}]]

local function new_user()
  local user = User.new()
  user:write("m.lua", GROWTH)
  return user
end

local function rate_of(run) return math.floor(run.errors.c.Linf / run.time * 1e9 + 0.5) / 1e9 end

local function field(list, name)
  return util.map(list, function(item) return item[name] or false end)
end

local function passes(user, ...)
  local result = user:run("verify", ...)
  tap.equal(result.status, 0, result.stdout .. result.stderr)
  return result.stdout
end

tap.test("run takes a model, its parameters and those of its base", function()
  local user = new_user()
  local run = user:json("run", "wave.lua", "model=m.lua", "rate=5", "ch=7")
  local p = run.parameters
  tap.equal({ rate_of(run), p.model, p.model_name, p.rate, p.ch }, { 5, "glm", "growth", 5, 7 })
  tap.matches(user:run("run", "wave.lua", "model=m.lua").stdout, "^wave: P3P3 on 6 cells, growth\n")
  tap.equal(user:json("run", "wave.lua", "model=glm").parameters.model_name, nil)
end)

tap.test("a case keeps a parameter of its own that is named like a later key", function()
  local user = new_user()
  local function run(declaration)
    user:write("own.lua", ("return dropbench.derive('wave.lua', { parameters = { %s } })")
      :format(declaration))
    return user:json("run", "own.lua")
  end
  local plain = run("").digest
  tap.ok(run("kapila = false").digest ~= plain and run("alpha_bound = 0.1").scaled_cells)
  tap.equal(run("kapila = { default = false, meaning = 'its own' }").digest, plain)
  tap.equal(run("alpha_bound = 'wide', dmp_form = 3").digest, plain)
end)

tap.test("a sweep has it beside built-in models, also with --jobs", function()
  for _, jobs in ipairs { "1", "2" } do
    local user = new_user()
    local sweep = user:json("sweep", "wave.lua", "model=glm,m.lua", "rate=2,4", "--jobs", jobs)
    tap.equal(sweep.labels, { "glm", "growth rate=2", "growth rate=4" })
    tap.equal(util.map(sweep.runs, rate_of), { 0, 2, 4 })
  end
  tap.equal(new_user():json("sweep", "wave.lua", "model=weak,m.lua").labels, { "weak", "growth" })
end)

tap.test("list shows its parameters, whatever their choices", function()
  local user = new_user()
  user:write("m.lua", GROWTH:gsub("parameters = {", "%0 on = { choices = { false, 1 } },"))
  local listed = user:run("list", "wave.lua", "model=m.lua", "rate=8").stdout
  tap.matches(listed, "\nrate +8 +1/s +of the colour")
  tap.matches(listed, "\non +%[false, 1%]")
end)

tap.test("a case that passes p.model to an exact solution gets the base", function()
  local run = new_user():json("run", "linear-waves", "dim=1", "model=m.lua", "max_steps=2")
  tap.equal({ run.status, type(run.gain) }, { "finished", "number" })
end)

tap.test("a study takes a path beside its script, or a value", function()
  local user = new_user()
  user:study [[
    local function rate(run) return run:error("c", "Linf") / run.time end
    local first = t:run { model = "m.lua", rate = 2 }
    local own = dropbench.model { name = "own", base = "glm",
      source = function() return { c = 6 } end }
    local runs = t:sweep { model = { "glm", own, "m.lua" } }
    local runs_of = require("dropbench.variants").of
    t:check("all", table.concat({ ("%.6f %.6f %.6f %.6f"):format(rate(first), rate(runs[2]),
      rate(t:run_like(first, { cells = 8 })), rate(t:run_like(first, { model = "glm" }))),
      require("dropbench.variants").label(runs[3]), #runs_of(runs, "glm") }, "; ")
      == "2.000000 6.000000 2.000000 0.000000; growth, ch = 20; 1") ]]
  local elsewhere = User.new()
  tap.matches(passes(elsewhere, user:path "case.lua"), "\nok 1 ")
  passes(elsewhere, user:path "case.lua", "--plan")
end)

local CLAIMING = [[
  quantities = { growth = { of = function(run) return run:error("c", "Linf") / run.time end } },
  studies = { { name = "both", runs = { model = { "glm", "m.lua" }, rate = { 2, 4 } } } },
  claims = { { id = "still", says = "GLM keeps c.", runs = { model = "glm" }, quantity = "growth",
      below = 1e-9, reason = "Round-off." },
    { id = "grows", says = "It grows.", runs = { model = "m.lua", rate = 4 }, quantity = "growth",
      near = 4, relative = 1e-9, reason = "Round-off." } }]]

tap.test("a claim chooses runs by the model's file, and 'glm' means the built-in one", function()
  local user = new_user()
  user:derive("case.lua", CLAIMING)
  local printed = passes(User.new(), user:path "case.lua")
  tap.equal(select(2, printed:gsub("\nok %d+ [^\n]*growth", "")), 2)
end)

tap.test("it can be a case's default, and verify can make it one", function()
  local user = new_user()
  local study = [[studies = { { run = function(t)
    t:check("rate " .. t.parameters.rate, t:run().parameters.rate == t.parameters.rate)
    t:check("others", t:run { model = "weak" }.parameters.rate == nil) end } }]]
  user:derive("plain.lua", study)
  user:derive("own.lua", 'parameters = { model = "m.lua" },' .. study)
  tap.matches(passes(user, "own.lua"), "ok 1 [^\n]*rate 3")
  tap.matches(passes(user, "own.lua", "rate=9"), "ok 1 [^\n]*rate 9")
  tap.matches(passes(user, "plain.lua", "model=m.lua", "rate=9"), "ok 1 [^\n]*rate 9")
  tap.matches(user:read "dropbench-out/plain/results.json", '"model=growth rate=9"')
end)

tap.test("a model on weak may have a ch, whose default is the case's if that states one", function()
  local user = new_user()
  user:write("own.lua", [[return dropbench.model { name = "own", base = "weak",
    parameters = { ch = 5 } }]])
  local function default(case)
    return user:json("list", case, "model=own.lua").cases[1].parameters.ch.default
  end
  tap.equal({ default "wave.lua", default "droplet-transport" }, { 5, 40 })
end)

tap.test("the store notices an edit to the model or to what it loads, and spares others", function()
  local user = new_user()
  local function reused()
    return field(user:json("sweep", "wave.lua", "model=glm,m.lua").runs, "reused")
  end
  local loading = 'dofile "part.lua" ' .. GROWTH
  user:write("part.lua", "")
  user:write("m.lua", loading)
  tap.equal({ reused(), reused() }, { { false, false }, { true, true } })
  user:write("m.lua", loading .. " -- a comment")
  tap.equal(reused(), { true, false })
  user:write("part.lua", "-- a comment")
  tap.equal({ reused(), reused() }, { { true, false }, { true, true } })
end)

tap.test("a merged report knows a study whose model has been edited since", function()
  local user = new_user()
  user:derive("case.lua", [[studies = {
    { name = "a", run = function(t) t:check("ran", t:run { model = "m.lua" }.steps > 0) end },
    { name = "b", run = function(t) t:check("ran", true) end } }]])
  local function is_outdated()
    passes(user, "case.lua", "--study", "b", "--merge", "--out", "out")
    return user:read "out/results.json":find "m.lua has changed since the study ran" ~= nil
  end
  passes(user, "case.lua", "--study", "a", "--merge", "--out", "out")
  tap.ok(not is_outdated())
  user:write("m.lua", GROWTH .. " -- a comment")
  tap.ok(is_outdated())
end)

tap.test("a checkpoint resumes to the bit, but not with other equations or the base", function()
  local user = new_user()
  local function words(model, ...) return "run", "wave.lua", model, "--checkpoint", "c.h5", ... end
  user:run(words("model=m.lua", "max_steps=3"))
  user:refused("its model is growth, not glm", words "model=glm")
  user:write("m.lua", GROWTH:gsub("c = p.rate", "c = 2 * p.rate"))
  user:refused("the equations of its model growth have changed", words "model=m.lua")
  user:write("m.lua", GROWTH)
  local resumed = user:json(words "model=m.lua")
  tap.equal({ resumed.resumed, resumed.digest },
    { 1, user:json("run", "wave.lua", "model=m.lua").digest })
end)

tap.test("a record outlives a comment but no change of terms, and is not the base's", function()
  local user = new_user()
  user:derive("case.lua", [[parameters = { model = "glm" },
    studies = { { run = function(t) t:check("ran", t:run().steps > 0) end } }]])
  local function counts(model)
    return user:run("verify", "case.lua", model, "--recorded", "--records", "r").stdout
      :find "\nok 1 [^\n#]*ran" ~= nil
  end
  passes(user, "case.lua", "model=m.lua", "--record", "--records", "r")
  user:write("m.lua", GROWTH .. " -- a comment")
  tap.equal({ counts "model=m.lua", counts "model=glm" }, { true, false })
  user:write("m.lua", GROWTH:gsub("c = p.rate", "c = 2 * p.rate"))
  passes(user, "case.lua", "--record", "--records", "r")
  tap.equal({ counts "model=m.lua", counts "model=glm" }, { false, true })
end)

if launch.available then
  tap.test("other ranks need neither the cache of rank 0 nor a compiler", function()
    local user = new_user()
    local words = { "run", "wave.lua", "model=m.lua", "cells=12", "max_steps=5", "--json" }
    local command = { "mpirun", "-n", "1", cli.program, cwd = user.folder,
      env = launch.ENVIRONMENT }
    util.extend(util.extend(command, words), { ":", "-n", "1", "env", "DROPBENCH_CC=no-such-cc",
      "DROPBENCH_CACHE=" .. user:path "far", cli.program, table.unpack(words) })
    local result = cli.spawn(command)
    local run = assert(json.decode(result.stdout), result.stderr)
    tap.equal({ run.ranks, run.digest }, { 2, user:json(table.unpack(words, 1, 5)).digest })
    tap.ok(lfs.attributes(user:path "far"))
  end)

  tap.test("the manufactured source has the model's terms on every rank", function()
    local user = new_user()
    local words = { "run", "manufactured", "model=m.lua", "dim=1", "cells=12", "max_steps=5",
      "threads=1" }
    local alone = user:json(table.unpack(words))
    local result = launch.run(2, user.folder, table.unpack(util.extend(words, { "--json" })))
    local run = assert(json.decode(result.stdout), result.stderr)
    tap.equal({ run.ranks, run.digest, run.errors }, { 2, alone.digest, alone.errors })
  end)
else
  tap.skip("other ranks need neither the cache of rank 0 nor a compiler", "no MPI")
end

tap.test("bad uses are refused", function()
  local user = new_user()
  user:write("twin.lua", GROWTH)
  user:write("u.lua", GROWTH:gsub("rate", "u"))
  user:write("slip.lua", GROWTH:gsub("p.rate", "p.rat"))
  user:refused("cannot read none.lua", "run", "wave.lua", "model=none.lua")
  user:refused("must end with 'return dropbench.model", "run", "wave.lua", "model=wave.lua")
  user:refused("m.lua is a model, not a case", "run", "m.lua")
  user:refused("unknown parameter 'rate'", "run", "wave.lua", "model=glm", "rate=1")
  user:refused("did you mean 'rate'", "sweep", "wave.lua", "model=glm,m.lua", "rat=1")
  user:refused("none for a scripted model", "export", "manufactured", "model=m.lua", "--out",
    "m.flow")
  user:refused("two models are named 'growth'", "sweep", "wave.lua", "model=m.lua,twin.lua")
  user:refused("u.lua:1: the case has a parameter u too", "run", "wave.lua", "model=u.lua")
  user:refused("slip.lua:3: unknown parameter 'rat'", "run", "wave.lua", "model=slip.lua")
end)

tap.done()
