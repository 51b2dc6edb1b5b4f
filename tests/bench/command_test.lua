-- dropbench bench, reduced. Nothing here asserts a speed.
local User = require "cli.user"
local cli = require "support.cli"
local store = require "dropbench.store"
local system = require "dropbench.native.system"
local tap = require "support.tap"

local COUNTS_FLOPS = system.machine().os:find("x86_64")

local function by_name(document)
  local rows = {}
  for _, row in ipairs(document.rows) do rows[row.name] = row end
  return rows
end

local user = User.new()
local document, ending = user:json("bench", "*", "--reduced", "--threads", "2", "--out", "out")
local rows = by_name(document)

tap.test("every listed row is measured, and labelled as reduced", function()
  tap.equal({ ending.status, document.format, document.version, document.reduced },
    { 0, "dropbench-bench", 1, true })
  for _, listed in ipairs(user:json("bench", "--list", "--reduced", "--threads", "2").rows) do
    local row = rows[listed.name]
    if listed.keys and (COUNTS_FLOPS or not listed.name:find("^roofline")) then
      tap.equal({ row.keys, row.not_run, row.breakdown }, { listed.keys }, listed.name)
      tap.ok((row.cpu_seconds or row.measured_bytes or row.ns.median) > 0, listed.name)
    end
  end
  for _, target in ipairs(document.targets) do tap.equal(target.verdict, "reduced", target.row) end
end)

tap.test("each kind of row has its figures", function()
  local plain = rows["degree/2d-p3"]
  tap.equal(#plain.ns.samples, document.rounds)
  tap.near(plain.cost.median, plain.ns.median * document.core.peak, 1e-9 * plain.cost.median)
  tap.equal(rows["baseline/2d-p3"].against.scalar, true)
  tap.equal(rows["baseline/2d-p3"].against.keys.picard, "full")
  tap.equal(rows["threads/2d-p3-64-x2"].threads, 2)
  tap.equal(rows["limiter/2d-p3-quiet"].troubled, 0)
  tap.ok(rows["limiter/2d-p3-tvd"].troubled > 0)
  local state_bytes = 9 * 8 -- no solver holds, or moves, less than its fields
  tap.ok(rows["memory/2d-p3"].measured_bytes > state_bytes)
  if COUNTS_FLOPS then
    tap.equal(rows["roofline/2d-p3"].ns, plain.ns, "one run has one time")
    tap.ok(rows["roofline/2d-p3-large"].traffic_bytes > 2 * state_bytes)
  end
end)

tap.test("a run that is timed in parts is the run that its keys give", function()
  local row, words = rows["accuracy/p5-24"], { "run", "droplet-convergence" }
  for key, value in pairs(row.keys) do words[#words + 1] = key .. "=" .. value end
  local run = user:json(table.unpack(words))
  tap.equal({ row.steps, row.errors.alpha1 }, { run.steps, run.errors.alpha1 })
end)

tap.test("the report has the tables and figures, and the store the document", function()
  local page = user:read(document.report)
  tap.matches(page, "Reduced:")
  for _, name in ipairs { "degree-time", "degree-cost", "model-time", "limiter-time", "size-ratio",
    "baseline-gain", "threads-gain", "memory-bytes", "accuracy-dg", "accuracy-others" } do
    tap.ok(user:has("out/figures/bench-" .. name .. ".dat"), name)
  end
  tap.matches(user:read("out/tables/bench-targets.csv"), "degree/2d%-p3")
  local kept = store.existing(user:path("out/store.sqlite")):documents("bench")
  tap.equal({ #kept, by_name(kept[1].document)["degree/2d-p3"].ns }, { 1, rows["degree/2d-p3"].ns })
end)

tap.test("a row that cannot be measured says why, and costs no other", function()
  local result = user:run("bench", "2d-p9-8-x2", "degree/2d-p3", "--reduced", "--threads", "1")
  tap.equal(result.status, 0)
  tap.matches(result.stdout, "\n2d%-p3 +8×8 +[%d.]+")
  tap.matches(result.stdout, "2d%-p9%-8%-x2 +not run")
  tap.matches(result.stdout, "Cost, P3P3 .* ≤ 6000 +reduced")
  tap.matches(result.stderr, "2d%-p9%-8%-x2 was not run: it needs two threads")
end)

tap.test("bad options are refused before any work", function()
  user:refused("no benchmark matches 'degree/2d%-p33'", "bench", "degree/2d-p33")
  user:refused("rounds must be a whole number from 1 to 1000, not '2.5'", "bench", "--rounds=2.5")
  user:refused("%-%-seconds must be a number from 0 to 60, not 'nan'", "bench", "--seconds=nan")
  user:refused("%-%-threads must be", "bench", "--threads=0")
end)

tap.test("an installed program finds its copies, even after a move", function()
  local stage = cli.tmpdir()
  local made = cli.spawn { "make", "-C", cli.program:match("^(.*)/"), "install",
    "DESTDIR=" .. stage .. "/staged", env = { MAKEFLAGS = false } }
  tap.equal(made.status, 0, made.stderr)
  local program = cli.spawn({ "find", stage, "-type", "f", "-name", "dropbench" }).stdout
  assert(os.rename(program:match("^(.*)/[^/]+/dropbench\n"), stage .. "/moved"))
  local result = cli.spawn { stage .. "/moved/bin/dropbench", "bench", "baseline/2d-p3",
    "--reduced", cwd = stage }
  tap.equal({ result.status, result.stderr }, { 0, "" })
  tap.matches(result.stdout, "\n2d%-p3 +8×8 +%d")
end)

tap.done()
