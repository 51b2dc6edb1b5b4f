-- Each kind of mesh gives the norms of the whole domain, or is refused.
local diagnosis = require "dropbench.score.diagnosis"
local fixtures = require "score.fixtures"
local subject = require "dropbench.score.subject"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local grid, line = fixtures.grid, fixtures.line
local refused, score, text = fixtures.refused, fixtures.score, fixtures.text

local HEADER = "x,y,alpha1"
local function constant() return 0.01 end
local OF_CONSTANT = { L1 = 0.36, L2 = 0.06, Linf = 0.01 } -- over an area of 36
local ROUND_OFF = 1e-11

local function assert_mesh(file, mesh, cells, reading)
  local scored = score(file, reading)
  tap.equal({ scored.mesh, scored.cells }, { mesh, cells })
  fixtures.assert_norms(scored.errors.alpha1, OF_CONSTANT, ROUND_OFF, mesh)
  return scored
end

local function warnings(scored)
  return table.concat(diagnosis.of(fixtures.droplet, scored), "\n")
end

tap.test("centres, and nodes on one or both periodic ends", function()
  assert_mesh(text(HEADER, grid(line(7, 0.5), constant)), "uniform", { 7, 7 })
  assert_mesh(text(HEADER, grid(line(7, 0, 0, 7), constant)), "nodes", { 7, 7 })
  assert_mesh(text(HEADER, grid(line(7, 0, 0, 6), constant)), "nodes", { 7, 7 })
  assert_mesh(text(HEADER, grid(line(7, 0, 1, 7), constant)), "nodes", { 7, 7 })
  refused(text(HEADER, grid(line(7, 0, 1, 6), constant)), "the cell at %(%-3, %-3%) is missing")
  refused(text(HEADER, grid(line(7, 0, 0, 7), constant)), "these points are the nodes",
    { averages = true })
end)

tap.test("rounded coordinates add nothing to the error", function()
  for _, round in ipairs {
    function(x) return ("%g"):format(x) end, function(x) return ("%.3f"):format(x) end,
    function(x) return ("%.17g"):format((("f"):unpack(("f"):pack(x)))) end,
  } do
    assert_mesh(text(HEADER, util.map(grid(line(21, 0.5), constant), function(row)
      return { round(row[1]), round(row[2]), row[3] }
    end)), "uniform", { 21, 21 })
  end
end)

tap.test("points that lie a little aside are compared where they lie", function()
  local shrunk = util.map(line(9, 0, 0, 9), function(x) return -3 + 0.999999 * (x + 3) end)
  assert_mesh(text(HEADER, grid(shrunk, constant)), "nodes", { 9, 9 })
end)

tap.test("ghost cells are refused, or left out on request", function()
  local file = text(HEADER, grid(line(8, 0.5, -2, 9), constant))
  refused(file, "data.csv:2: x = %-4.125 lies outside .* %-%-ghosts")
  tap.equal(assert_mesh(file, "uniform", { 8, 8 }, { ghosts = true }).dropped, 80)
  refused(text(HEADER, grid(line(8, 0.5, 4, 11), constant)), "is missing", { ghosts = true })
end)

tap.test("part of the domain is never scored", function()
  local rows = grid(line(8, 0.5), constant)
  local function without(gone) return text(HEADER, util.filter(rows, function(row)
    return not gone(row[1], row[2])
  end)) end
  refused(without(function(x) return x == -2.625 end),
    "the cell at %(%-2.625, %-2.625%) is missing")
  refused(without(function(x) return x == 0.375 end), "the cell at %(0.375, %-2.625%) is missing")
  refused(without(function(_, y) return y > 0 end), "the cell at %(%-2.625, 0.375%) is missing")
  refused(without(function(_, y) return y ~= 0.375 end), "all rows .* have y = 0.375")
  refused(without(function(x) return (x + 2.625) % 1.5 == 0 end), "neither the centres nor the")
  refused(text("x,y,z,alpha1", { { 0, 0, 0, 1 }, { 0, 0, 1, 1 } }), "csv:3: z varies, but .* dim=2")
end)

-- Squares of side 6/7, with those near the origin divided twice.
local function adaptive(shape)
  local rows = {}
  local function add(x, y, h, depth)
    if depth < 2 and x * x + y * y < 2 then
      for k = 0, 3 do
        add(x + (k % 2 - 0.5) * h / 2, y + (k // 2 - 0.5) * h / 2, h / 2, depth + 1)
      end
    else
      rows[#rows + 1] = { ("%g"):format(x), ("%g"):format(y), fixtures.exact(x, y).alpha1 + 0.01,
        ("%g"):format(shape(h)) }
    end
  end
  for _, row in ipairs(grid(line(7, 0.5), constant)) do add(row[1], row[2], 6 / 7, 0) end
  return rows
end

tap.test("an adaptive mesh, by its volumes or its widths, to six digits", function()
  local rows = adaptive(function(h) return h * h end)
  tap.equal(warnings(assert_mesh(text(HEADER .. ",volume", rows), "boxes", { #rows })), "")
  assert_mesh(text(HEADER .. ",Delta", adaptive(function(h) return h end)), "boxes", { #rows })
  refused(text(HEADER, util.map(rows, function(row) return { table.unpack(row, 1, 3) } end)),
    "data.csv:%d+: .*a volume column")
  local last = table.remove(rows, #rows // 2)
  refused(text(HEADER .. ",volume", rows),
    "add up to 35.95.*, but the domain has 36: cells are miss")
  local moved = util.merged(last, { "-2.89286", "-2.89286" }) -- into a coarse cell
  refused(text(HEADER .. ",volume", util.extend({ moved }, rows)), "missing, and others overlap")
  util.extend(rows, { last, { 0, 0, 1, 36 / 49 } })
  refused(text(HEADER .. ",volume", rows), "cells overlap")
  rows[3][4] = "-1"
  refused(text(HEADER .. ",volume", rows), "data.csv:4: volume must be positive")
end)

tap.test("triangles are weighted by their areas", function()
  local rows = {}
  for _, row in ipairs(grid(line(6, 0.5), constant)) do
    for _, shift in ipairs { -1 / 6, 1 / 6 } do
      local x, y = row[1] + shift, row[2] + shift
      rows[#rows + 1] = { x, y, fixtures.exact(x, y).alpha1 + 0.01, 0.5, 0 }
    end
  end
  local file = text(HEADER .. ",Area,Volume", rows)
  local pixels = assert_mesh(file, "unstructured", { 72 }).picture.values
  tap.equal(#util.filter(pixels, util.is_finite), #pixels, "a picture without gaps")
  tap.matches(warnings(assert_mesh(file, "unstructured", { 72 }, { averages = true })),
    "values at the centroids, which caps the order at 2")
end)

tap.test("a missing cell shows among irregular ones, whose roundings mostly cancel", function()
  local rows = {}
  for i, row in ipairs(grid(line(40, 0.5), constant)) do
    local share = 0.5 + 0.2 * math.sin(i)
    rows[2 * i - 1] = { row[1] - 0.03, row[2], 0.5, ("%.4g"):format(0.0225 * share) }
    rows[2 * i] = { row[1] + 0.03, row[2], 0.5, ("%.4g"):format(0.0225 * (1 - share)) }
  end
  tap.equal(score(text(HEADER .. ",volume", rows)).mesh, "unstructured")
  local sliver = util.extend({ { 0, 0, 0.5, "0.000001" } }, rows) -- any rounding is a multiple
  tap.equal(score(text(HEADER .. ",volume", sliver)).rows, 3201)
  table.remove(rows)
  refused(text(HEADER .. ",volume", rows), "data.csv:3200: .*cells are missing")
end)

tap.test("a missing triangle shows, even among many whose areas have few digits", function()
  local rows = {}
  for _, row in ipairs(grid(line(30, 0.5), constant)) do
    for _, shift in ipairs { -1 / 30, 1 / 30 } do
      rows[#rows + 1] = { row[1] + shift, row[2] + shift, 0.5, "0.02" }
    end
  end
  tap.matches(warnings(score(text(HEADER .. ",volume", rows))), "too few digits")
  table.remove(rows)
  refused(text(HEADER .. ",volume", rows), "cells are missing")
end)

tap.test("in one dimension a volume is a width, and so serves averages", function()
  local scored = score("x,volume,u\n0.15,0.3,1\n0.65,0.7,0\n",
    { problem = subject.load("shock-tube", {}, {}), time = 0, averages = true })
  tap.equal(scored.mesh, "boxes")
  tap.near(scored.errors.u.L1, 0.3, ROUND_OFF)
end)

tap.test("a stretched mesh needs its widths, and weighs each error by them", function()
  local faces, rows = { -3, -1.1, -0.3, 0.2, 1, 3 }, {}
  for j = 1, 5 do
    for i = 1, 5 do
      local x, y = (faces[i] + faces[i + 1]) / 2, (faces[j] + faces[j + 1]) / 2
      rows[#rows + 1] = { x, y, fixtures.exact(x, y).alpha1 + (i == 5 and 0.25 or 0),
        faces[i + 1] - faces[i], faces[j + 1] - faces[j] }
    end
  end
  fixtures.assert_norms(score(text(HEADER .. ",dx,dy", rows)).errors.alpha1,
    { L1 = 3, L2 = 0.25 * 12 ^ 0.5, Linf = 0.25 }, ROUND_OFF)
  refused(text(HEADER .. ",a,b", rows), "not evenly spaced.*dx, dy and dz")
end)

tap.test("a tube needs no coordinate across it, and both ends of its nodes", function()
  local reading, rows = { problem = subject.load("shock-tube", { "axis=y" }, {}) }, {}
  for i = 0, 10 do
    rows[i + 1] = { i / 10, reading.problem.solution(0, i / 10, 0, 0.125).p + 0.5 }
  end
  reading.time = 0.125
  fixtures.assert_norms(score(text("y,p", rows), reading).errors.p, { L1 = 0.5, L2 = 0.5 },
    ROUND_OFF)
  table.remove(rows)
  refused(text("y,p", rows), "the cell at %(0.5, 1%) is missing", reading)
end)

tap.test("the cells of a very fine line are told apart by their short decimals", function()
  local reading, lines = { problem = subject.load("shock-tube", {}, {}), time = 0 }, { "x,u" }
  for i = 1, 100000 do lines[i + 1] = ("%.6f,0.5"):format((i - 0.5) / 100000) end
  local scored = score(table.concat(lines, "\n") .. "\n", reading)
  tap.equal(scored.cells, { 100000 })
  fixtures.assert_norms(scored.errors.u, { L1 = 0.5, L2 = 0.5 }, ROUND_OFF)
end)

tap.test("variables are derived from any set that determines them, and from no other", function()
  local function derived(header)
    local names, rows = {}, {}
    for name in header:gmatch "[^,]+" do names[#names + 1] = name end
    for i, row in ipairs(grid(line(8, 0.5), constant)) do
      local v = fixtures.exact(row[1], row[2])
      v.x, v.y = row[1], row[2]
      v.alpha1rho1, v.alpha2rho2 = v.alpha1 * v.rho1, (1 - v.alpha1) * v.rho2
      rows[i] = util.map(names, function(name) return v[name] end)
    end
    local scored = score(text(header, rows))
    for name in pairs(scored.errors) do tap.ok(diagnosis.is_exact(scored, name), name) end
    return table.concat(util.sorted_keys(scored.errors), " ")
  end
  tap.equal(derived "x,y,rho1,alpha1", "alpha1 alpha1rho1 rho1")
  local without_b = "alpha1 alpha1rho1 alpha2rho2 p rho1 rho2 rhou rhov u v"
  tap.equal(derived "x,y,rho1,rho2,u,v,p,alpha1", without_b)
  tap.equal(derived "x,y,alpha1rho1,alpha2rho2,u,v,p,alpha1", without_b)
  tap.matches(derived "x,y,alpha1rho1,alpha2rho2,u,v,p,alpha1,b1,b2", " rhoE ")
end)

tap.test("likely slips are named", function()
  local rows = grid(line(8, 0.5), function(x, y) return 1 - 2 * fixtures.exact(x, y).alpha1 end)
  tap.matches(warnings(score(text(HEADER, rows))),
    "as large as the solution.*phase 1 is the liquid")
  tap.matches(warnings(score(text("x,y,rhoE", rows))), "rhoE includes the surface energy")
  tap.matches(warnings(score(text(HEADER, grid(line(6, 0.5), function() return 0 end), "%.2g"))),
    "write more digits")
end)

tap.done()
