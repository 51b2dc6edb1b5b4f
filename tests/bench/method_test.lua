-- The arithmetic and the schedule of the benchmarks, on made-up timings.
local choice = require "dropbench.bench.choice"
local publish = require "dropbench.bench.publish"
local rows = require "dropbench.bench.rows"
local statistics = require "dropbench.bench.statistics"
local tap = require "support.tap"
local targets = require "dropbench.bench.targets"
local trial = require "dropbench.bench.trial"
local util = require "dropbench.base.util"

local function names(...)
  return util.map(choice.of(rows.all(2), { ... }), function(row) return row.name end)
end

tap.test("a summary ignores an outlier, and keeps the samples in their order", function()
  tap.equal(statistics.summary { 3, 1000, 1, 2, 4 },
    { median = 3, quartiles = { 2, 4 }, min = 1, max = 1000, samples = { 3, 1000, 1, 2, 4 } })
  tap.equal(statistics.summary({ 4, 2 }).quartiles, { 2.5, 3.5 })
  tap.equal(statistics.summary {}, nil)
end)

tap.test("a slow spell that meets both runs of a pair cancels", function()
  tap.equal(statistics.paired({ 2, 20, 6 }, { 1, 10, 3 }).samples, { 2, 2, 2 })
end)

-- A trial of two solvers that always take 10 and 40 ns, and log their turns.
local function made_up(row)
  local turns = {}
  local function solver(name, ns)
    return {
      sample = function() table.insert(turns, name) return ns end,
      solver = { status = function() return {} end }, problem = { parameters = {} },
    }
  end
  local attempt = trial.new(row, { settings = { seconds = 0 }, keys = function() return {} end })
  attempt.own, attempt.other, attempt.record.against = solver("a", 10), solver("b", 40), {}
  attempt.record.flops, attempt.record.traffic_bytes = 250, 50
  for round = 1, 3 do attempt:sample(round) end
  attempt:finish(100, 20)
  return attempt.record, table.concat(turns)
end

tap.test("pairs alternate; ratios, gains, costs and shares point the right way", function()
  local record, turns = made_up {}
  tap.equal(turns, "abbaab")
  tap.equal({ record.ratio.median, record.gain, record.cost.median }, { 0.25, nil, 1000 })
  tap.equal({ record.peak_share, record.bandwidth_share }, { 25 / 100, 5 / 20 })
  record = made_up { gain = true }
  tap.equal({ record.ratio, record.gain.median }, { nil, 4 })
end)

tap.test("a target is met or missed by its median, and never by a reduced run", function()
  local function verdict(record, reduced) return targets.judge({ record }, reduced)[1].verdict end
  local function of(...) return statistics.summary { ... } end
  tap.equal(verdict { name = "degree/2d-p3", cost = of(5000, 5999, 9000) }, "met")
  tap.equal(verdict { name = "degree/2d-p3", cost = of(5000, 6001, 9000) }, "missed")
  tap.equal(verdict({ name = "degree/2d-p3", cost = of(1) }, true), "reduced")
  tap.equal(verdict { name = "threads/2d-p3-64-x2", gain = of(1.8) }, "missed")
  tap.equal(verdict { name = "threads/2d-p3-64-x2", gain = of(2) }, "met")
  tap.equal(verdict { name = "memory/2d-p3-limiter", measured_bytes = 401 }, "missed")
  tap.equal(verdict { name = "memory/2d-p3-limiter", not_run = "why" }, "not run")
  tap.equal(verdict { name = "limiter/2d-p3-quiet", ratio = of(1), troubled = 0.1 }, "not run")
end)

tap.test("a command that had to share its core says so", function()
  tap.matches(publish.disturbance { core = { cpu_share = 0.5 } }, "busy.* 50%% of a core")
  tap.equal(publish.disturbance { core = { cpu_share = 0.99 } }, nil)
end)

tap.test("patterns choose groups and rows, and the long runs only by name", function()
  tap.equal(names "long",
    { "long/transport", "long/ellipse", "long/start-3d", "long/start-ellipse" })
  tap.equal(names("degree/2d-p9*", "degree/2d-p?-t4")[1], "degree/2d-p9")
  tap.equal(names "2d-tvd", { "volumes/2d-tvd" })
  tap.equal(#names(), #names "*" - 4)
  tap.equal(#names "targets", #targets.ALL - 4, "every target has its row")
  tap.fails(function() names "thread" end, "no benchmark matches 'thread'; did you mean 'threads'")
end)

tap.test("names are unique, and threads double up to the cores", function()
  local seen, counts = {}, {}
  for _, row in ipairs(rows.all(12)) do
    tap.ok(not seen[row.name], row.name)
    seen[row.name] = true
    counts[#counts + 1] = row.name:find("^threads/2d%-p3") and row.keys.threads
  end
  tap.equal(counts, { 2, 4, 8, 12 })
end)

tap.test("the copies of the solver run only the kernels that their build optimises", function()
  for _, row in ipairs(rows.all(2)) do
    if row.scalar or row.flops then
      local keys = row.keys
      tap.ok(keys.dim > 1 and not (keys.model or keys.scheme or keys.limiter), row.name)
    end
  end
end)

tap.done()
