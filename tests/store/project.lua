-- A user's case with one smooth study, for the tests of the store.
local User = require "cli.user"
local cli = require "support.cli"
local util = require "dropbench.base.util"

local project = {}

-- The two fluids are alike, so the error of alpha1 is proportional to the amplitude.
function project.write(user, amplitude)
  return user:derive("smooth.lua", ([[parameters = { amplitude = %.17g },
    setup = function(_, setup)
      local wave = setup.solution
      function setup.solution(...) return dropbench.merged(wave(...), { rho1 = 1 }) end
      setup.fluids = { gamma1 = 1.4, pi1 = 0, gamma2 = 1.4, pi2 = 0 }
      return setup
    end,
    studies = { { name = "order", run = function(t)
      local runs = t:sweep { cells = { 8, 12 } }
      t:order(runs, "alpha1", "L2", { at_least = 3 })
      t:expect("finest error", runs[2]:error("alpha1", "L2"), { at_most = 1e-3 })
    end } }]]):format(amplitude))
end

function project.new()
  local user = User.new()
  project.write(user, 0.2)
  return user
end

-- The studies of a results document, by name.
function project.studies(results)
  local found = {}
  for _, case in ipairs(results.cases) do
    for _, study in ipairs(case.studies) do found[study.name] = study end
  end
  return found
end

function project.reused(study)
  return #util.filter(study.runs, function(run) return run.reused end)
end

-- Runs a shell script in the user's folder, where `dropbench` is the program and $P its path.
function project.shell(user, script, env)
  return cli.spawn { "bash", "-c", 'dropbench() { "$P" "$@"; }\n' .. script, cwd = user.folder,
    env = util.merged({ P = cli.program }, env) }
end

function project.sql(user, sql, path, ...)
  local db <close> = require("dropbench.native.sqlite").open(
    user:path(path or "dropbench-out/store.sqlite"), true, 5)
  return db:query(sql, ...)
end

return project
