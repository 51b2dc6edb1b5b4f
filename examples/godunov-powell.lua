-- The built-in model godunov-powell, rebuilt on weak. The force G_i = σ n_k (∂_i b_k − ∂_k b_i)
-- acts on the momentum, and does the work G·u.
--
--   dropbench run droplet-convergence model=examples/godunov-powell.lua
return dropbench.model {
  name = "rebuilt-godunov-powell", base = "weak",

  -- The terms that hold a derivative along axis j. Each ∂_j b_i enters both G_i and G_j.
  products = function(s, p, j, d)
    local force, work = { 0, 0, 0 }, 0
    for i = 1, 3 do
      if i ~= j then
        force[i] = -p.sigma * s.n[j] * d.b[i]
        force[j] = force[j] + p.sigma * s.n[i] * d.b[i]
      end
    end
    for i = 1, 3 do work = work + force[i] * s.velocity[i] end
    return { momentum = force, rhoE = work }
  end,
}
