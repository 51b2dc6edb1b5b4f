-- export and score, as a user runs them.
local User = require "cli.user"
local cli = require "support.cli"
local csv = require "dropbench.base.csv"
local fixtures = require "score.fixtures"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local DROPLET = "droplet-convergence"
local user = User.new()

local function export(...) return (user:json("export", ...)) end
local function rows_of(name) return csv.read(user:path(name)) end

-- Point values with the error h^order cos x, under the name given.
local function write_result(name, n, order)
  user:write(name, fixtures.text("x,y,alpha1", fixtures.grid(fixtures.line(n, 0.5), function(x)
    return 0.1 * (6 / n) ^ order * math.cos(math.pi * x / 3)
  end)))
  return name
end

tap.test("an export holds the solution at its time, to the last bit", function()
  local written = export(DROPLET, "cells=6x4", "t=0.3", "--out", "new/folder/a.csv")
  tap.equal({ written.rows, written.cells, written.values }, { 24, { 6, 4 }, "points" })
  tap.matches(user:read "new/folder/a.csv", "^x,y,rho1,rho2,u,v,p,alpha1,b1,b2,c,alpha1rho1,")
  local row = rows_of("new/folder/a.csv")[8]
  local exact = fixtures.droplet.solution(-1.5, -0.75, 0, 0.3)
  tap.equal({ row.x, row.y, row.p, row.b2, row.rho1 },
    { -1.5, -0.75, exact.p, exact.b2, exact.rho1 })
  tap.near(row.alpha1rho1, exact.alpha1 * exact.rho1, 1e-12)
end)

tap.test("cell averages are those of the closed form", function()
  user:write("sine.lua", [[return dropbench.case { parameters = { dim = 1 }, setup = function()
    return { domain = { lower = 0, upper = 1 },
      fluids = { gamma1 = 4, pi1 = 2, gamma2 = 1.4, pi2 = 0 },
      solution = function(x) return { rho1 = 1, rho2 = 1, p = 1,
        alpha1 = 0.5 + math.sin(9 * x) / 4 } end }
  end }]])
  for _, mesh in ipairs { { "dim=1", "cells=3" }, { "dim=2", "cells=3" },
    { "dim=3", "cells=3x1x1" } } do
    export("sine.lua", mesh[1], mesh[2], "--averages", "--variables", "alpha1", "--out", "mean.csv")
    for _, row in ipairs(rows_of "mean.csv") do
      tap.near(row.alpha1, 0.5 + math.sin(9 * row.x) * math.sin(1.5) / 6, 1e-14, mesh[1])
    end
  end
end)

tap.test("an export at given points keeps their order and their volumes", function()
  user:write("points.txt", "# X_c Y_c volume\n1.5 0.25 2\n-3 3 1\n1.5 0.25 2\n")
  export(DROPLET, "--at", "points.txt", "--variables", "p", "--out", "at.csv")
  local p = fixtures.droplet.solution(1.5, 0.25, 0, 0).p
  local row = { x = 1.5, y = 0.25, volume = 2, p = p }
  tap.equal(rows_of "at.csv", { row, { x = -3, y = 3, volume = 1, p = 1 }, row })
  user:write("points.txt", "x y\n1.5 0.25\n-4.5 0.25\n")
  user:refused("points.txt:3: x = %-4.5 lies outside", "export", DROPLET, "--at", "points.txt",
    "--out", "at.csv")
  tap.equal(#rows_of "at.csv", 3)
  export(DROPLET, "--at", "points.txt", "--ghosts", "--variables", "p", "--out", "at.csv")
  tap.equal(rows_of("at.csv")[2].p, p)
end)

tap.test("an export scores zero, and HDF5 knows its time and its kind of values", function()
  export(DROPLET, "dim=3", "cells=6", "t=0.3", "--out", "a.csv")
  export(DROPLET, "cells=12", "t=0.3", "--averages", "--out", "a.h5")
  for _, scored in ipairs {
    user:json("score", DROPLET, "a.csv", "t=0.3", "dim=3"), (user:json("score", DROPLET, "a.h5")),
  } do
    tap.equal({ scored.files[1].time, scored.warnings }, { 0.3, {} })
    for name, norms in pairs(scored.files[1].errors) do tap.equal(norms.Linf, 0, name) end
  end
  user:refused("a.h5 holds the time 0.3, not t=4", "score", DROPLET, "a.h5", "t=4")
end)

tap.test("a snapshot has the errors of its run", function()
  local function both(...)
    local run = user:json("run", DROPLET, "t_end=0.05", "--out", "run", ...)
    local scored = user:json("score", DROPLET, "run/snapshot-final.hdf").files[1]
    tap.equal(scored.cells, run.cells)
    return run.errors, scored
  end
  -- The run takes its exact averages with a shorter Gauss rule.
  local ours, scored = both("scheme=tvd", "cells=32")
  tap.equal({ scored.values, util.sorted_keys(scored.errors) },
    { "averages", util.sorted_keys(util.merged(ours, { rho = true })) })
  for _, name in ipairs { "alpha1", "p", "rhoE" } do
    fixtures.assert_norms(scored.errors[name], ours[name], 1e-3, name)
  end
  -- Here the midpoint rule on the subcells stands in for Gauss's.
  ours, scored = both("degree=3", "cells=12")
  fixtures.assert_norms(scored.errors.alpha1, { L1 = ours.alpha1.L1, L2 = ours.alpha1.L2 }, 0.15)
  user:refused("holds point values", "score", DROPLET, "run/snapshot-final.hdf", "--averages")
  user:refused("snapshot with dim=2", "score", DROPLET, "run/snapshot-final.hdf", "dim=1")
end)

tap.test("an unphysical state is not exported, but pure phases are", function()
  local function case_with(change)
    user:write("state.lua", ([[return dropbench.case { title = "A state",
      parameters = { dim = 1, cells = 4, t_end = 1 },
      setup = function() return { domain = { lower = { 0 }, upper = { 1 } },
        fluids = { gamma1 = 4, pi1 = 20, gamma2 = 1.4, pi2 = 0 },
        initial = function(x)
          local state = { rho1 = 1, rho2 = 1, p = 1, alpha1 = 0 }
          return x < 0.5 and state or dropbench.merged(state, { %s })
        end } end }]]):format(change))
  end
  for change, cause in pairs {
    ["p = -5"] = "p is too low", ["rho2 = -1"] = "a density", ["alpha1 = 1.01"] = "alpha1 is not",
  } do
    case_with(change)
    user:refused("at %(0.625%): " .. cause, "export", "state.lua", "--out", "state.csv")
    tap.ok(not user:has "state.csv")
  end
  case_with "alpha1 = 1, p = -5"
  export("state.lua", "--averages", "--out", "state.csv")
end)

tap.test("HDF5 that is not ours is read by the names of its datasets", function()
  local foreign, count = user:read("a.h5"):gsub("dropbench%-export", "another-solver 1")
  user:write("foreign.h5", foreign)
  local scored = user:json("score", DROPLET, "foreign.h5").files[1]
  tap.equal({ count, scored.cells, scored.errors.p.Linf }, { 1, { 12, 12 }, 0 })
end)

tap.test("HDF5 of a later version, or cut off, is refused", function()
  local bytes = user:read "a.h5"
  user:write("cut.h5", bytes:sub(1, #bytes // 2))
  user:refused("cut.h5 as HDF5: it is cut off", "score", DROPLET, "cut.h5")
  -- The value of an attribute follows its name, its type and its shape.
  local later, count = bytes:gsub("(version\0" .. ("."):rep(24) .. ")\1\0\0\0", "%1\2\0\0\0")
  tap.equal(count, 1)
  user:write("later.h5", later)
  user:refused("of version 2, but this dropbench reads up to version 1", "score", DROPLET,
    "later.h5")
end)

tap.test("a damaged column of HDF5 is refused, and not left out or read past its end", function()
  local bytes = user:read "a.h5"
  -- The last column's type: its version and class, three bytes of flags, and its size.
  local at = bytes:match ".*()\x11\x20.\0\8\0\0\0"
  for offset, cause in pairs { [0] = "is damaged: cannot open rhoE", [6] = "cannot read rhoE" } do
    user:write("damaged.h5", bytes:sub(1, at + offset - 1) .. "\xF0" .. bytes:sub(at + offset + 1))
    user:refused(cause, "score", DROPLET, "damaged.h5")
  end
end)

tap.test("orders hold for any meshes in any order, and decide the status", function()
  local files = { write_result("b.csv", 15, 2), write_result("a.csv", 9, 2),
    write_result("c.csv", 20, 2) }
  local function score(...) return user:json("score", DROPLET, files[1], files[2], files[3],
    ...) end
  local scored, result = score("--expect-order", "2", "--out", "scored")
  tap.equal({ result.status, scored.files[1].path, scored.summary.pass }, { 0, "b.csv", 2 })
  tap.near(scored.files[1].errors.alpha1.L2, 0.1 * 0.4 ^ 2 * 18 ^ 0.5, 1e-14)
  tap.near(scored.orders.alpha1.L2, 2, 1e-11)
  tap.near(scored.pairwise.alpha1.L2[3], 2, 1e-11)
  tap.matches(user:read "scored/index.html", "Errors of α1 and orders of convergence")
  tap.matches(user:run("history", "--store", "scored").stdout, "score")
  tap.equal(select(2, score("--expect-order", "3")).status, 1)

  write_result("c.csv", 20, 1.7) -- the fit alone would pass
  result = user:run("score", DROPLET, files[1], files[2], files[3], "--expect-order", "1.5")
  tap.equal(result.status, 1)
  tap.matches(result.stdout, "^TAP version 13\nok 1 .*\nnot ok 2 [^\n]*two finest.*\n1%.%.2\n")
end)

tap.test("averages that are scored as points are found out, and the reverse", function()
  for _, n in ipairs { 24, 36 } do
    export(DROPLET, "cells=" .. n, "t=4", "--averages", "--variables", "alpha1", "--out",
      n .. ".csv")
  end
  local scored, result = user:json("score", DROPLET, "24.csv", "36.csv")
  tap.near(scored.orders.alpha1.L2, 2, 0.1)
  tap.matches(result.stderr, "36.csv: .* seem to be cell averages.*caps the order at 2; give")
  scored, result = user:json("score", DROPLET, "24.csv", "36.csv", "--averages", "--expect-order",
    "2")
  tap.equal({ result.status, scored.summary.fail, scored.summary.skip }, { 1, 1, 1 }, "exact files")
  export(DROPLET, "cells=24", "t=4", "--out", "24.csv")
  tap.matches(user:run("score", DROPLET, "24.csv", "--averages").stderr, "seem to be point values")
end)

tap.test("a series of kinetic energy is scored for its period", function()
  local function series(period, count)
    local rows = {}
    for i = 1, count do
      local t = 5e-3 * (i / count) ^ 1.1
      rows[i] = { i, t, math.exp(-50 * t) * math.sin(2 * math.pi * t / period) ^ 2 }
    end
    return user:write("ke.dat", fixtures.text("# step t Ekin", rows, "%.9g", " "))
  end
  local scored, result = user:json("score", "ellipse-oscillation", series(1.38e-3, 9000))
  tap.near(scored.period, 1.38e-3, 1e-8)
  tap.equal({ result.status, scored.summary.pass, scored.references[1].period }, { 0, 2, 1.377e-3 })
  result = user:run("score", "ellipse-oscillation", series(1.31e-3, 300))
  tap.equal(result.status, 1)
  tap.matches(result.stdout, "not ok 2 [^\n]*against the paper: 1.31 ms")
  scored, result = user:json("score", "ellipse-oscillation", series(20e-3, 300))
  tap.equal({ result.status, scored.period }, { 1, nil })
  user:write("ke.dat", "t,ke\n0,0\n1,1\n1,2\n")
  user:refused("ke.dat:4: the time 1 does not follow 1", "score", "ellipse-oscillation", "ke.dat")
  user:refused("series of time and kinetic_energy", "score", "ellipse-oscillation", "a.csv")
end)

tap.test("a file may be a pipe, and its name is only text", function()
  local piped = cli.spawn { "sh", "-c", 'cat a.csv | "$0" score "$1" /dev/stdin', cli.program,
    DROPLET,
    cwd = user.folder }
  tap.equal(piped.status, 0, piped.stderr)
  local name = write_result("<b>`touch hit`%s #1.csv", 6, 2)
  tap.equal(user:run("score", DROPLET, name, "a.csv", "--name", "<i>", "--out", "odd").status, 0)
  tap.ok(not user:read("odd/index.html"):find "<[bi]>[`%s<]" and not user:has "odd/figures/hit")
end)

tap.test("a case may have parameters of its own named solver and t", function()
  user:write("own.lua", [[return dropbench.derive("droplet-convergence", { parameters = {
    cells = 6, degree = 2, t_end = 0, t = { default = 1, meaning = "a thickness" },
    solver = { type = "choice", choices = { "a", "b" }, default = "a", meaning = "a variant" },
  } })]])
  local written = export("own.lua", "solver=b", "t=3", "time=0.5", "--out", "own.csv")
  tap.equal({ written.parameters.solver, written.parameters.t, written.time }, { "b", 3, 0.5 })
  local swept = user:json("sweep", "own.lua", "model=weak,godunov-powell", "scheme=dg,weno",
    "solver=a,b", "cells=6,7")
  tap.equal({ #swept.families, swept.families[1].label }, { 8, "weak P2P2 solver=a" })
end)

tap.test("averages are not exported over cells of unknown shape", function()
  user:write("halves.csv", "x,y,volume\n-1,-1,18\n1,1,18\n")
  user:refused("does not give their shape", "export", DROPLET, "--at", "halves.csv", "--averages",
    "--out", "e")
end)

tap.test("bad usage is refused", function()
  user:refused("no exact solution at t=0.001", "export", "ellipse-oscillation", "t=1e-3", "--out",
    "e")
  user:refused("did you mean 'alpha1'", "export", DROPLET, "--variables", "alpha", "--out", "e")
  user:refused("did you mean 'cells'", "export", DROPLET, "cell=9", "--out", "e")
  user:refused("from 1 to 20000000 rows", "export", DROPLET, "cells=5000", "--out", "e")
  user:refused("t=%-1 is before the start", "export", DROPLET, "t=-1", "--out", "e")
  user:refused("would overwrite", "export", DROPLET, "--at", "a.csv", "--out", "./a.csv")
  user:refused("must name a file", "export", DROPLET, "--out", "run")
  user:refused("is a Lua function", "export", "sine.lua", "--out", "e.flow")
  tap.ok(not user:has "e")
  user:refused("two or more meshes", "score", DROPLET, "a.csv", "--expect-order", "2")
  user:refused("equally fine", "score", DROPLET, "a.csv", "a.csv", "--expect-order", "2")
  user:refused("a.csv has no p, nor", "score", DROPLET, "a.csv", "--variable", "p")
  user:refused("cannot read absent.csv", "score", DROPLET, "absent.csv")
  user:refused("cannot read run: Is a directory", "score", DROPLET, "run")
end)

tap.done()
