-- The names under which released scripts require modules that have since moved. The program loads
-- this first.
local aliases = {
  ["dropbench.captions"] = "dropbench.problem.captions",
  ["dropbench.checks"] = "dropbench.study.checks",
  ["dropbench.eigen.paper"] = "dropbench.maths.eigen.paper",
  ["dropbench.eigen.quasilinear"] = "dropbench.maths.eigen.quasilinear",
  ["dropbench.eigen.spectrum"] = "dropbench.maths.eigen.spectrum",
  ["dropbench.families"] = "dropbench.run.families",
  ["dropbench.matrix"] = "dropbench.maths.matrix",
  ["dropbench.period"] = "dropbench.maths.period",
  ["dropbench.random"] = "dropbench.maths.random",
  ["dropbench.util"] = "dropbench.base.util",
  ["dropbench.variants"] = "dropbench.studies.variants",
  ["dropbench.von_neumann"] = "dropbench.maths.von_neumann",
}

for old, new in pairs(aliases) do
  package.preload[old] = function() return (require(new)) end
end

return aliases
