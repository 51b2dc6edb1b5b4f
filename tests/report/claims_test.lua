-- Each shipped study makes a check for every claim that names it, and draws every figure that does.
-- The studies run here on a few cells, so their verdicts mean nothing.
local case = require "dropbench.case"
local catalogue = require "dropbench.case.catalogue"
local claims = require "dropbench.study.claims"
local evidence = require "dropbench.reproduction.evidence"
local lists = require "dropbench.reproduction.lists"
local paper_tables = require "dropbench.reproduction.paper_tables"
local study = require "dropbench.study"
local subject = require "dropbench.reproduction.subject"
local sweep = require "dropbench.execute.sweep"
local tap = require "support.tap"
local util = require "dropbench.base.util"
local views = require "dropbench.study.claims.views"

-- A heavy gas has slow sound, and so long steps; weak surface tension keeps the flow calm.
local CALM = {
  degree = 1, limiter = "none", rho2 = 1000, sigma = 1e-3, interval = 1e-3, threads = 1,
}

-- By case: other defaults, and values that replace a study's own.
local MINIATURES = {
  hyperbolicity = { defaults = { states = 1 } },
  stability = { own = { max_steps = 1, cells = 3 } },
  manufactured = { own = { max_steps = 0, cells = { 1, 2 } } },
  ["droplet-convergence"] = { defaults = { max_steps = 0 }, mesh = 3 },
  ["shock-column"] = { defaults = { degree = 0, limiter = "none", threads = 1 }, mesh = 8 },
  ["droplet-transport"] = { defaults = { u = 0, v = 0, w = 0 }, own = CALM, mesh = 2 },
  ["ellipse-oscillation"] = { own = util.merged(CALM, { limiter = "tvd" }), mesh = 2 },
}

-- A state that takes few samples.
local function frugal(state)
  local few = {}
  for _, method in ipairs { "field", "cut" } do
    few[method] = function(_, variable, options)
      return state[method](state, variable, util.merged(options, { samples = 4 }))
    end
  end
  return setmetatable(few, { __index = state })
end

local function miniature_record(entry)
  local small = MINIATURES[entry.case.name] or {}
  local shrunk = case.with_defaults(entry.case, small.defaults or {})
  shrunk.changed = nil -- or the checks of runs that are cut short would be skipped
  if small.mesh then
    function shrunk.setup(p)
      local cells = { small.mesh, small.mesh, p.dim == 3 and small.mesh or nil }
      return util.merged(entry.case.setup(p), { cells = cells })
    end
  end
  local record = { name = entry.study.name }
  local t = study.new(sweep.runner(shrunk), record, entry.tier)
  local sweep_fully = t.sweep
  function t.sweep(_, choices, watch)
    local observe = watch and watch.observe
    local runs = sweep_fully(t, util.map(util.as_list(choices), function(choice)
      return util.merged(choice, small.own)
    end), observe and util.merged(watch, {
      observe = function(state) return observe(frugal(state)) end,
    }))
    for _, run in ipairs(small.mesh and runs or {}) do
      run.cells = util.map(run.cells, function() return run.parameters.cells end)
    end
    return runs
  end
  entry.study.run(t)
  views.mark_named(entry.case, record.name, record.figures)
  return record
end

local paper, records = subject.paper(), {}

local function record_of(name, wanted)
  local id = name .. "/" .. wanted
  if not records[id] then
    local loaded = catalogue.load(name)
    local found = util.filter(loaded.studies, function(each) return each.name == wanted end)[1]
    records[id] = miniature_record { case = loaded, study = found, tier = found.tiers[1] }
  end
  return records[id]
end

-- Calls `each` with every study that a claim or a figure names.
local function with_studies(chapter, named, each)
  for _, listed in ipairs(chapter.studies) do
    if claims.is_in(named, listed.name) then each(record_of(chapter.name, listed.name)) end
  end
end

local function carrying(items, key, mark)
  return util.filter(items, function(item) return util.index_of(item[key] or {}, mark) end)
end

local places = {}
for _, chapter in ipairs(util.filter(paper.chapters, function(each) return each.claims[1] end)) do
  tap.test(chapter.name .. ": each study has the checks and figures that name it", function()
    for _, claim in ipairs(chapter.claims) do
      places[claim.where] = true
      tap.ok(claim.says and (claim.studies[1] or claim.untested), claim.id)
      with_studies(chapter, claim, function(record)
        tap.ok(carrying(record.checks, "claims", claim.id)[1], claim.id .. " in " .. record.name)
      end)
    end
    local wanted = {}
    for _, figure in ipairs(chapter.figures) do
      with_studies(chapter, figure, function(record)
        local what = figure.where .. " in " .. record.name
        wanted[what] = (wanted[what] or 0) + 1
        tap.ok(#carrying(record.figures, "shows", figure.where) >= wanted[what], what)
      end)
    end
  end)
end

tap.test("each published value of the two tables has its check", function()
  local name = paper_tables.CASE
  local stock = evidence.collect({ { cases = { { name = name,
    studies = { record_of(name, "dg"), record_of(name, "weno") } } } } }, paper)
  local studies = util.map(evidence.find(stock, { name .. "/dg", name .. "/weno" }), lists.entry)
  for _, entry in ipairs(util.extend(paper_tables.comparisons(studies))) do
    tap.ok(entry.verdict, entry.scheme .. " " .. (entry.variable or entry.nx))
  end
end)

tap.test("the overview has the exact droplet and three variants", function()
  local found = carrying(record_of("droplet-transport", "2d-16").figures, "shows", "overview")
  tap.equal({ #found, #found[1].panels }, { 1, 4 })
end)

tap.test("both tables and all 14 figures of the paper have a line, and each figure ours", function()
  local function numbers(kind, among)
    local found = {}
    for where in pairs(among) do
      for number in (where:find("^" .. kind) and where or ""):gmatch "%d+" do
        found[tonumber(number)] = true
      end
    end
    return #util.sorted_keys(found), #found
  end
  local drawn = {}
  for _, chapter in ipairs(paper.chapters) do
    for _, figure in ipairs(chapter.figures) do drawn[figure.where] = true end
  end
  tap.equal({ numbers("Table", places) }, { 2, 2 })
  tap.equal({ numbers("Fig", places) }, { 14, 14 })
  tap.equal({ numbers("Fig", drawn) }, { 14, 14 })
end)

tap.done()
