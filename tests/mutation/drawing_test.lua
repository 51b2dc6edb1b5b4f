-- The sites of random mutants, their draw and their rate.
local cli = require "support.cli"
local digest = require "dropbench.base.digest"
local drawing = require "mutation.drawing"
local json = require "dropbench.base.json"
local planting = require "mutation.planting"
local sites = require "mutation.sites"
local tally = require "mutation.tally"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local function changes(text)
  return util.map(sites.of(text), function(site)
    return text:sub(site.first, site.last) .. " to " .. table.concat(site.replacements, ", ")
  end)
end

tap.test("operators, constants and indices are sites", function()
  tap.equal(changes "x += -a[i] * 1e-3L;",
    { "+= to -=", "- to +", "i to 0", "* to /", "1e-3L to (2 * 1e-3L), (1e-3L / 2)" })
  tap.equal(changes "return !p->q[0] && fmin(n++, 2U) <= true;",
    { "! to ", "0 to 1, (-1)", "&& to ||", "fmin to fmax", "2U to 3U, 1U", "<= to <, >",
      "true to false" })
  tap.equal(changes "#define TWICE(x) f_##x(\\\n  x + x)\n", { "+ to -" })
end)

tap.test("comments, strings, directives, pointers and sizes of arrays are not", function()
  tap.equal(changes [[
    #include <a/b-1.h>
    #pragma omp parallel if (n > 1)
    /* 1 + 2
       " */ // 3 * 4
    void f(const DbMesh *mesh, double x[3]) {
        double *p = &q, *r, v[N + 1][2];
        say("1 + \" 2 /*", '+', '\'', *p, sizeof *p);
    }]], {})
  tap.equal(changes "double a[2] = {b[k]}, c = d * e, *f;", { "k to 0", "* to /" })
end)

tap.test("a seed gives one order of all the sites, and another seed another", function()
  local files = drawing.files(cli.source)
  local function drawn(seed)
    return util.map(drawing.shuffled(cli.source, files, seed), function(mutant)
      return ("%s %d %s"):format(mutant.file, mutant.first, mutant.kind)
    end)
  end
  local first, other = drawn(7), drawn(8)
  tap.equal(drawn(7), first)
  tap.ok(table.concat(first, "", 1, 40) ~= table.concat(other, "", 1, 40))
  table.sort(first)
  table.sort(other)
  tap.equal(other, first)
  for _, folder in ipairs { "model", "scheme/kernels", "run", "limiter", "solver", "grid",
    "measure", "exact" } do
    tap.matches(table.concat(first), "src/" .. folder .. "/")
  end
end)

tap.test("every site is as likely as any other, whatever its file", function()
  local folder, counts = cli.tmpdir(), {}
  cli.write(folder .. "/a.c", "a + b")
  cli.write(folder .. "/b.c", "a * b - c / d")
  for seed = 1, 1000 do
    local mutant = drawing.shuffled(folder, { "a.c", "b.c" }, seed)[1]
    counts[mutant.replacement] = (counts[mutant.replacement] or 0) + 1
  end
  for _, mark in ipairs { "-", "/", "+", "*" } do
    tap.near(counts[mark], 250, 55, "four standard deviations")
  end
end)

tap.test("a mutant is planted at its place, and shown there", function()
  local mutant, source = { file = "f.c", first = 8, last = 8, replacement = "-" }, "a;\n  b + c;\nd"
  tap.equal(drawing.apply(mutant, source), "a;\n  b - c;\nd")
  tap.equal({ drawing.describe(mutant, source) }, { "f.c:2", "b «+ → -» c;" })
end)

tap.test("the rate leaves out equivalents, and tells failed checks from crashes", function()
  local results = util.map({ "check", "check", "crash", "hang", "survived", "listed", "unchanged" },
    function(outcome) return { outcome = outcome, place = "f.c:1", change = "x" } end)
  tap.matches(tally.text(results, 7), "^The.* 4 of 5 %(80%%%).* 2 of 5 %(40%%%) fail a check")
  tap.matches(tally.text(results, 8), "^INCOMPLETE: 7 of 8")
end)

tap.test("a sample is split, resumes without building, and sets listed survivors aside", function()
  local folder, listed = cli.tmpdir(), require("mutation.equivalent")[1]
  local function sample(size, part)
    local script = cli.source .. "/tests/mutation/sample.lua"
    return cli.run({ "lua", script, folder, size, "7", part, listed.file }).stdout
  end
  tap.matches(sample("x", "1/1"), "Bail out! SAMPLE")
  tap.matches(sample("2", "3/2"), "Bail out! PART")
  tap.matches(sample("2", "3/3"), "INCOMPLETE: 0 of 2")
  local kept = cli.spawn({ "find", folder, "-name", "sample-2-seed-7-*" }).stdout:match "[^\n]+"
  local source = cli.read(cli.source .. "/" .. listed.file)
  for place, text in ipairs { planting.apply(listed, source), source .. "\n" } do
    cli.write(("%s/%d.json"):format(kept, place), json.encode { outcome = "survived", place = "p",
      change = "c", file = listed.file, digest = digest.of(text) })
  end
  tap.matches(sample("2", "1/1"), " 0 of 1 .*| survived +| +1 |\n[^\n]*listed reason +| +1 |")
end)

tap.done()
