-- Each study, check and figure that the list of claims names exists. The studies run here on a few
-- cells, so their verdicts mean nothing, but their names are those of the full runs.
local case = require "dropbench.case"
local claims = require "dropbench.reproduction.claims"
local evidence = require "dropbench.reproduction.evidence"
local ledger = require "dropbench.reproduction.ledger"
local plates = require "dropbench.reproduction.plates"
local published = require "dropbench.reproduction.published"
local shipped = require "dropbench.reproduction.shipped"
local study = require "dropbench.study"
local sweep = require "dropbench.execute.sweep"
local tap = require "support.tap"
local util = require "dropbench.base.util"
local verdicts = require "dropbench.reproduction.verdicts"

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
  return record
end

local cases, documents, places = shipped.new(), {}, {}

-- The stock that holds these studies and no other.
local function stock_of(ids)
  return evidence.collect(util.map(ids, function(id)
    local entry = cases:entry(id)
    documents[id] = documents[id]
      or { cases = { { name = entry.case.name, studies = { miniature_record(entry) } } } }
    return documents[id]
  end))
end

for _, section in ipairs(claims.sections) do
  tap.test(section.title .. ": every alternative has what its claim or figure names", function()
    for _, claim in ipairs(section.claims) do
      tap.ok(claim.studies or claim.no_study, claim.says)
      for _, alternative in ipairs(claim.studies or {}) do
        local ids = evidence.ids(alternative, section.case)
        local what = ("%s (%s)"):format(claim.says, table.concat(ids, ", "))
        local judgement = verdicts.judge(util.merged(claim, { studies = { alternative } }),
          section.case, stock_of(ids))
        tap.equal(#judgement.studies, #ids, what)
        for i, finding in ipairs(judgement.findings) do
          tap.ok(#finding.checks > 0, what .. ", pattern " .. i)
        end
      end
      places[claim.where] = true
    end
    for _, plate in ipairs(section.plates or {}) do
      for _, alternative in ipairs(plate.studies) do
        local ids = evidence.ids(alternative, section.case)
        tap.ok(plates.choose({ studies = { alternative }, ids = plate.ids }, section.case,
          stock_of(ids)), ("%s (%s)"):format(plate.where, table.concat(ids, ", ")))
      end
    end
  end)
end

tap.test("each published value of the two tables has its check", function()
  local ids = { "droplet-convergence/dg", "droplet-convergence/weno" }
  local studies = evidence.find(stock_of(ids), ids)
  studies = util.map(studies, ledger.entry) -- from which the tables are drawn
  for _, entry in ipairs(util.extend(published.orders(studies), published.errors(studies))) do
    tap.ok(entry.verdict, entry.scheme .. " " .. (entry.variable or entry.nx))
  end
end)

tap.test("the overview has all its panels", function()
  local figure = plates.overview(claims.overview, stock_of { claims.overview.study })
  tap.equal(#figure.panels, #claims.overview.panels)
end)

tap.test("both tables and all 14 figures of the paper have a line", function()
  local numbers = { Table = {}, Fig = {} }
  for where in pairs(places) do
    for number in where:gmatch "%d+" do
      (numbers[where:match "^Table" or where:match "^Fig"] or {})[tonumber(number)] = true
    end
  end
  for kind, count in pairs { Table = 2, Fig = 14 } do
    for number = 1, count do tap.ok(numbers[kind][number], kind .. " " .. number) end
  end
end)

tap.test("a study that does not exist is an error", function()
  tap.fails(function() return cases:entry "stability/gone" end, "stability/gone")
end)

tap.done()
