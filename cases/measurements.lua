-- Every measurement of a state for which it has a closed form, on cells of unequal sides.
local agreement = require "dropbench.studies.agreement"
local bare = require "dropbench.studies.bare"
local gauges = require "dropbench.studies.gauges"
local native = require "dropbench.native.solver"
local ramp = require "dropbench.studies.ramp"
local states = require "dropbench.run.state"

local merged = dropbench.merged

local EXACT = agreement.round_off(1e-12, "since the state is linear")
local NO_STEPS = { reason = "No step is taken, and the closed forms hold the state to round-off." }

-- A scheme is a label and its keys. `inset` is the distance of the outermost node from the face, in
-- cells, and `rim` that of the outermost of the N + 4 Gauss points at which errors are taken.
local P2P2 = { "P2P2", { degree = 2 }, inset = (1 - math.sqrt(0.6)) / 2, rim = 0.033765242898424 }
local P1P1 = { "P1P1", { degree = 1 }, inset = (1 - 3 ^ -0.5) / 2, rim = 0.046910077030668 }
local TVD = { "TVD", { scheme = "tvd" }, inset = 0.5, rim = 0.5, averages = true }
local P0P2 = merged(TVD, { "P0P2", { scheme = "weno", degree = 2 } })
local KNOWN = { "P1P1", { degree = 1, known = true } }
local WALLS = { "TVD, walls", { scheme = "tvd", ends = "wall" } }
local PERIODIC = { "TVD, periodic", { scheme = "tvd", ends = "periodic" } }

-- The detector's floor lets the ramp pass, and not the jump.
local TROUBLED = { "P1P1", { degree = 1, limiter = "tvd", dmp_floor = 2, jump = 100 } }

local function setup(p)
  local function first(list) return { table.unpack(list, 1, p.dim) } end
  local boundaries = ramp.by_axis(p.dim, function() return { "outflow", "outflow" } end)
  boundaries[p.dim] = { p.ends, p.ends }
  local flow = ramp.flow(p.dim, p.jump)
  return {
    domain = { lower = first(ramp.LOWER), upper = first(ramp.UPPER) }, cells = first(ramp.CELLS),
    boundaries = boundaries, fluids = ramp.FLUIDS,
    initial = flow, solution = p.known and flow or nil,
  }
end

-- A study that holds a gauge's readings against its closed forms, for each scheme and dimension.
local function reading(gauge, schemes, least_dim)
  return function(t)
    t:pin_runs({}, NO_STEPS)
    for _, scheme in ipairs(schemes) do
      for dim = least_dim or 1, 3 do
        local run = t:run(merged(scheme[2], { dim = dim }),
          { observe = function(state) return { gauge(state, merged(scheme, scheme[2])) } end })
        agreement.check(t, ("%s, %d-D"):format(scheme[1], dim), EXACT, function(compare)
          compare("the reading", table.unpack(run.observations[1]))
        end)
      end
    end
  end
end

-- The ranks live in one process, and the first one's readings count.
local function ranks(t)
  for _, trial in ipairs {
    { "integrals", P1P1 }, { "errors", P1P1 }, { "samples", P2P2 }, { "samples", TVD },
    { "edges", PERIODIC }, { "troubled", TROUBLED },
  } do
    local name, scheme = table.unpack(trial)
    local p = merged(t.parameters, scheme[2], { dim = 2, threads = 1 })
    local spec = bare.spec(setup(p), p)
    agreement.check(t, ("%s, %s"):format(scheme[1], name), EXACT, function(compare)
      compare("the reading", table.unpack(native.on_ranks(spec, 3, function(solver)
        return { gauges[name](states.new(solver, { spec = spec }), merged(scheme, scheme[2])) }
      end)))
    end)
  end
end

local function first_row(run)
  local row = {}
  for name, column in pairs(run.series) do row[name] = column[1] end
  return row
end

local function expected_row(dim)
  local row, extremes = ramp.integrals(dim, false), ramp.extremes(dim, P1P1.inset)
  row.curl_l1, row.curl_l2 = row.curl_l1 / row.grad_b_l1, row.curl_l2 / row.grad_b_l2
  for axis, name in ipairs { table.unpack({ "x", "y", "z" }, 1, dim) } do
    row["centroid_" .. name], row["spread_" .. name] = row.centroid[axis], row.spread[axis]
  end
  for name, value in pairs(ramp.totals(dim)) do row["total_" .. name] = value end
  for name, value in pairs(extremes.minimum) do
    row["min_" .. name], row["max_" .. name] = value, extremes.maximum[name]
  end
  row.centroid, row.spread = nil, nil
  return merged(row, { time = 0, steps = 0, troubled = 0, first_order_cells = 0, inflow_rhoE = 0 })
end

local function series(t)
  t:pin_runs({ "steps" }, { within = 1, reason = "The last step may fall either side of the end." })
  for dim = 1, 3 do
    local run = t:run { dim = dim, degree = 1, t_end = 0.05, interval = 1e-6 }
    agreement.check(t, dim .. "-D: every column at the start", EXACT, function(compare)
      compare("column", first_row(run), expected_row(dim))
    end)
    agreement.check(t, dim .. "-D: what has flowed in is what the totals gained",
      agreement.round_off(1e-12), function(compare)
        for _, name in ipairs { "alpha1rho1", "alpha2rho2" } do
          local total, inflow = run:history("total_" .. name), run:history("inflow_" .. name)
          compare(name, total[1] + inflow[#inflow], total[#total])
        end
      end)
  end

  local keys = merged(TROUBLED[2], { dim = 1, t_end = 0.6 })
  local each, some = table.unpack(t:sweep(merged(keys, { interval = { 1e-6, 0.13 } })))
  agreement.check(t, "samples follow each multiple of the interval, and the shares their history",
    agreement.round_off(1e-14), function(compare)
      local times, shares, due, sum = each:history "time", each:history "troubled", { 0 }, 0
      for i = 2, #times do
        if i == #times or times[i] // 0.13 > times[i - 1] // 0.13 then due[#due + 1] = times[i] end
        sum = sum + shares[i]
      end
      compare("times", { #some:history "time", some:history "time" }, { #due, due })
      compare("share", { shares[1], each.troubled_mean, each.troubled_max },
        { 1 / 4, sum / each.steps, math.max(table.unpack(shares, 2)) })
    end)
end

local function digest(t)
  t:pin_runs({}, NO_STEPS)
  local run = t:run({ dim = 3, scheme = "tvd" }, { observe = gauges.hash })
  t:check("the digest is the FNV-1a hash of the averages", run.digest == run.observations[1],
    { measured = run.digest, expected = run.observations[1], reason = "Both read the same bits." })
end

return dropbench.case {
  title = "Every measurement, against its closed form",
  description = "All conserved variables are linear in x, y and z, so that each scheme holds them "
    .. "exactly. A check gives the worst difference among all that its study reads.",
  parameters = {
    model = "glm", ch = 2, t_end = 0,
    ends = { default = "outflow", choices = { "outflow", "wall", "periodic" },
      meaning = "boundaries of the last axis" },
    jump = { default = 0, min = 0, meaning = "rise of the colour at x = 4/3" },
    known = { default = false, meaning = "take the initial state for the exact solution" },
  },
  setup = setup,
  studies = {
    { name = "integrals", title = "Totals, energies, moments, curl and extremes",
      run = reading(gauges.integrals, { P2P2, P1P1, TVD, P0P2 }) },
    { name = "errors", title = "The norms of known differences",
      run = reading(gauges.errors, { P2P2, P1P1, TVD }) },
    { name = "samples", title = "Every variable at a point, the schlieren's |∇ρ| included",
      run = reading(gauges.samples, { P2P2, TVD }) },
    { name = "cuts", title = "Cuts sample where they say", run = reading(gauges.cuts, { KNOWN }) },
    { name = "fields", title = "Fields sample where they say",
      run = reading(gauges.fields, { KNOWN }, 2) },
    { name = "edges", title = "Differences and probes reach across walls and periodic ends",
      run = reading(gauges.edges, { WALLS, PERIODIC }) },
    { name = "troubled", title = "A troubled cell is measured by its subcells",
      run = reading(gauges.troubled, { TROUBLED }) },
    { name = "ranks", title = "A mesh that three ranks share reads the same", run = ranks },
    { name = "series", title = "The time series", run = series },
    { name = "digest", title = "The digest of the state", run = digest },
  },
}
