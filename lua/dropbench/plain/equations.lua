-- The model and the Riemann solver of docs/numerics.md, one state at a time. A state has all 14
-- variables, whatever the dimension and the model; a flux has u_j as a 15th.
local nodal = require "dropbench.plain.nodal"

local equations = {}

equations.PRIMITIVE = {
  "rho1", "rho2", "u", "v", "w", "p", "alpha1", "b1", "b2", "b3", "c", "psi1", "psi2", "psi3",
}
local U, P, ALPHA, B, C, PSI, VELOCITY = 2, 6, 7, 7, 11, 11, 15 -- u_i is at U + i, and so on
local NEXT = { 2, 3, 1 }
local PATH, PATH_WEIGHTS = nodal.gauss(3)

---@alias Model table the fluids and the parameters of a run, and the switches g and e as 0 or 1

local function dot(a, i, b, j)
  return a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2] + a[i + 3] * b[j + 3]
end

local function norm_b(s) return math.sqrt(dot(s, B, s, B) + 1e-24) end
local function density(v) return v[ALPHA] * v[1] + (1 - v[ALPHA]) * v[2] end

-- ρe = heat p + cohesion
local function mixture(m, alpha)
  local heat1, heat2 = alpha / (m.gamma1 - 1), (1 - alpha) / (m.gamma2 - 1)
  return heat1 + heat2, heat1 * m.gamma1 * m.pi1 + heat2 * m.gamma2 * m.pi2
end

-- Allaire's mixture is one stiffened gas, with these γ and Π.
local function frozen_gas(m, alpha)
  local heat, cohesion = mixture(m, alpha)
  return 1 + 1 / heat, cohesion / (heat + 1)
end

-- ρa², and K.
local function compression(m, v)
  if m.kapila == false then
    local gamma, pi = frozen_gas(m, v[ALPHA])
    return gamma * (v[P] + pi), 0
  end
  local alpha, c1, c2 = v[ALPHA], m.gamma1 * (v[P] + m.pi1), m.gamma2 * (v[P] + m.pi2)
  return 1 / (alpha / c1 + (1 - alpha) / c2),
    alpha * (1 - alpha) * (c2 - c1) / (alpha * c2 + (1 - alpha) * c1)
end

---@param m Model
---@param v number[]
---@return number[]
function equations.conserved(m, v)
  local q, rho, heat, cohesion = { table.unpack(v) }, density(v), mixture(m, v[ALPHA])
  q[1], q[2] = v[ALPHA] * v[1], (1 - v[ALPHA]) * v[2]
  for i = 1, 3 do q[U + i] = rho * v[U + i] end
  q[P] = heat * v[P] + cohesion + rho * dot(v, U, v, U) / 2 + m.sigma * norm_b(v)
  return q
end

---@param m Model
---@param q number[]
---@return number[]
function equations.primitive(m, q)
  local v, rho, heat, cohesion = { table.unpack(q) }, q[1] + q[2], mixture(m, q[ALPHA])
  v[1], v[2] = q[1] / q[ALPHA], q[2] / (1 - q[ALPHA])
  for i = 1, 3 do v[U + i] = q[U + i] / rho end
  v[P] = (q[P] - cohesion - rho * dot(v, U, v, U) / 2 - m.sigma * norm_b(q)) / heat
  return v
end

---@param m Model
---@param q number[]
---@return boolean
function equations.is_physical(m, q)
  local p = equations.primitive(m, q)[P]
  local pi = m.kapila == false and select(2, frozen_gas(m, q[ALPHA])) or math.min(m.pi1, m.pi2)
  return q[ALPHA] > 0 and q[ALPHA] < 1 and p + pi > 0
    and (q[1] > 0 and q[2] > 0 or m.positivity == "mixture" and q[1] + q[2] > 0)
end

---The image in a mirror across `axis`, of a state of either kind.
---@param state number[]
---@param axis integer
---@return number[]
function equations.mirrored(state, axis)
  local image = { table.unpack(state) }
  for _, f in ipairs { U + axis, B + axis, PSI + NEXT[axis], PSI + NEXT[NEXT[axis]] } do
    image[f] = -image[f]
  end
  return image
end

---@param m Model
---@param q number[]
---@param v number[]
---@param j integer
---@return number[] F_j
function equations.flux(m, q, v, j)
  local u, norm, k, l = v[U + j], norm_b(v), NEXT[j], NEXT[NEXT[j]]
  local f = { q[1] * u, q[2] * u, 0, 0, 0, (q[P] + v[P]) * u, q[ALPHA] * u, 0, 0, 0, 0, 0, 0, 0, u }
  for i = 1, 3 do
    local delta = i == j and 1 or 0
    local omega = m.sigma * (v[B + i] * v[B + j] / norm - norm * delta)
    f[U + i], f[P] = q[U + i] * u + v[P] * delta + omega, f[P] + omega * v[U + i]
  end
  f[B + j], f[B + k], f[B + l] = dot(v, U, v, B), -m.ch * v[PSI + l], m.ch * v[PSI + k]
  f[PSI + k], f[PSI + l] = m.ch * v[B + l], -m.ch * v[B + k]
  return f
end

---@param m Model
---@param q number[]
---@param rise number
---@return number[] q at a pressure that is so much higher
function equations.pressed(m, q, rise)
  local higher = { table.unpack(q) }
  higher[P] = q[P] + mixture(m, q[ALPHA]) * rise
  return higher
end

local function sound(m, v) return math.sqrt(compression(m, v) / density(v)) end

---The ghost beyond a far-field boundary, from conserved states.
---@param m Model
---@param inner number[]
---@param ambient number[]
---@param j integer
---@param outward integer the sign of the normal
---@return number[]
function equations.far_field(m, inner, ambient, j, outward)
  local own, far = equations.primitive(m, inner), equations.primitive(m, ambient)
  local z_own, z_far = density(own) * sound(m, own), density(far) * sound(m, far)
  local arriving = own[P] + z_own * outward * own[U + j]
  local u = (arriving - (far[P] - z_far * outward * far[U + j])) / (z_own + z_far)
  if u ~= u or u <= 0 then return ambient end

  local v = { table.unpack(own) }
  v[P], v[U + j] = arriving - z_own * u, outward * u
  for phase = 1, 2 do
    local gamma, pi = m["gamma" .. phase], m["pi" .. phase]
    if m.kapila == false then gamma, pi = frozen_gas(m, own[ALPHA]) end
    v[phase] = own[phase] * ((v[P] + pi) / (own[P] + pi)) ^ (1 / gamma)
  end
  v[ALPHA] = inner[1] / v[1] / (inner[1] / v[1] + inner[2] / v[2])
  local head = outward * own[U + j] - sound(m, own)
  if head > 0 and head + u - sound(m, v) > 0 then v = { table.unpack(own) } end
  local k, l = NEXT[j], NEXT[NEXT[j]]
  if u < math.sqrt(m.sigma * norm_b(own) / density(own)) then
    for _, f in ipairs { B + j, B + k, B + l, U + k, U + l } do v[f] = far[f] end
  end
  for _, pair in ipairs(u < m.ch and { { k, l, outward }, { l, k, -outward } } or {}) do
    local b, psi, sign = B + pair[1], PSI + pair[2], pair[3]
    local entering, leaving = far[b] + sign * far[psi], v[b] - sign * v[psi]
    v[b], v[psi] = (entering + leaving) / 2, sign * (entering - leaving) / 2
  end
  local q = equations.conserved(m, v)
  return equations.is_physical(m, q) and q or ambient
end

local ZERO = nodal.list(14, function() return 0 end)
equations.ZERO = ZERO

local function curl(d, field, i)
  local j, k = NEXT[i], NEXT[NEXT[i]]
  return d[j][field + k] - d[k][field + j]
end

---The terms that are no divergence, less the sources if asked.
---@param m Model
---@param v number[]
---@param gradient number[][] ∂_j V; zero where absent
---@param with_sources boolean
---@return number[]
function equations.products(m, v, gradient, with_sources)
  local kappa, gravity = with_sources and m.kappa or 0, with_sources and m.gravity or ZERO
  local d = { gradient[1] or ZERO, gradient[2] or ZERO, gradient[3] or ZERO }
  local sum, tension, _, kapila = { table.unpack(ZERO) }, m.sigma / norm_b(v), compression(m, v)
  for i = 1, 3 do
    local force = -density(v) * gravity[i]
    for j = 1, 3 do
      local twist = d[j][B + i] - d[i][B + j]
      force = force - m.g * tension * v[B + j] * twist
      sum[B + i] = sum[B + i] + v[U + j] * twist
      sum[PSI + i] = sum[PSI + i] + v[U + j] * d[j][PSI + i]
    end
    sum[U + i], sum[PSI + i] = force, sum[PSI + i] + kappa * v[PSI + i]
    sum[P] = sum[P] + force * v[U + i] + m.e * m.ch * tension * v[B + i] * curl(d, PSI, i)
    sum[ALPHA] = sum[ALPHA] - (v[ALPHA] + kapila) * d[i][U + i]
    sum[C] = sum[C] + v[U + i] * d[i][C]
  end
  return sum
end

---−∂t V, from the primitive form.
---@param m Model
---@param v number[]
---@param gradient number[][] ∂_j V; zero where absent
---@return number[]
function equations.minus_rate(m, v, gradient)
  local d = { gradient[1] or ZERO, gradient[2] or ZERO, gradient[3] or ZERO }
  local r, norm, rho = nodal.blend({ v[U + 1], v[U + 2], v[U + 3] }, d), norm_b(v), density(v)
  local theta, bending, heating, modulus, kapila = 0, 0, 0, compression(m, v)
  for j = 1, 3 do
    theta = theta + d[j][U + j]
    bending = bending + d[j][B + j] - v[B + j] * dot(v, B, d[j], B) / norm ^ 2
    heating = heating + m.sigma * m.ch * v[B + j] / norm * curl(d, PSI, j)
  end
  r[1] = r[1] + v[1] * (1 + kapila / v[ALPHA]) * theta
  r[2] = r[2] + v[2] * (1 - kapila / (1 - v[ALPHA])) * theta
  r[P] = r[P] + modulus * theta - (1 - m.e) * heating / mixture(m, v[ALPHA])
  r[ALPHA] = r[ALPHA] - kapila * theta
  for i = 1, 3 do
    local twist = 0
    for j = 1, 3 do twist = twist + v[B + j] * (d[i][B + j] - d[j][B + i]) end
    local capillarity = m.sigma * (v[B + i] * bending - (1 - m.g) * twist) / norm
    r[U + i] = r[U + i] + (d[i][P] + capillarity) / rho - (m.gravity or ZERO)[i]
    r[B + i] = r[B + i] + dot(v, B, d[i], U) + m.ch * curl(d, PSI, i)
    r[PSI + i] = r[PSI + i] - m.ch * curl(d, B, i) + m.kappa * v[PSI + i]
  end
  return r
end

---@param m Model
---@param q number[]
---@param j integer
---@return number least
---@return number greatest wave speed along an axis
function equations.speeds(m, q, j)
  local v = equations.primitive(m, q)
  local rho, across = density(v), 1 - (v[B + j] / norm_b(v)) ^ 2
  local sound2, capillary2 = compression(m, v) / rho, m.sigma * norm_b(v) * across / rho
  local k1 = (sound2 + capillary2) / 2
  local fast = math.max(m.ch, math.sqrt(k1 + math.sqrt(k1 ^ 2 - across * sound2 * capillary2)))
  return v[U + j] - fast, v[U + j] + fast
end

---@param m Model
---@param q number[]
---@param width number the least of the cells
---@return number[] the detector's scale of each variable
function equations.scales(m, q, width)
  local v = equations.primitive(m, q)
  local rho, modulus, b = density(v), compression(m, v), 1 / width
  if m.dmp_variables == "primitive" then
    local a = math.sqrt(modulus / rho)
    return { v[1], v[2], a, a, a, modulus, 1, b, b, b, 1, b, b, b }
  end
  local impedance = math.sqrt(modulus * rho)
  return { rho, rho, impedance, impedance, impedance, modulus, 1, b, b, b, 1, b, b, b }
end

---q with the α1 at which the softer phase has the entropy that it had before, if there is one.
---@param m Model
---@param before number[]
---@param q number[]
---@return number[]
function equations.relaxed(m, before, q)
  if m.kapila == false then return q end
  local soft = m.gamma1 * m.pi1 / (m.gamma1 - 1) < m.gamma2 * m.pi2 / (m.gamma2 - 1) and 1 or 2
  local function entropy(state)
    local v = equations.primitive(m, state)
    return (v[P] + m["pi" .. soft]) / v[soft] ^ m["gamma" .. soft]
  end
  local trial, low, high = { table.unpack(q) }, 0, 1
  for _ = 1, 45 do
    trial[ALPHA] = (low + high) / 2
    if (entropy(trial) > entropy(before)) == (soft == 1) then
      high = trial[ALPHA]
    else
      low = trial[ALPHA]
    end
  end
  return low > 0 and high < 1 and trial or q
end

---@class Trace what one side brings to a face, at each of its points
---@field q Box
---@field f Box
---@field mean number[] of q

local function straight_path(m, left, right)
  return nodal.list(3, function(s)
    return equations.primitive(m, nodal.blend({ 1 - PATH[s], PATH[s] }, { left.mean, right.mean }))
  end)
end

---@param m Model
---@param j integer
---@param left Trace
---@param right Trace
---@return Box ΔF + B ΔQ
function equations.imbalance(m, j, left, right)
  local path = straight_path(m, left, right)
  return nodal.map(left.q, function(q, k)
    local jump, flux = nodal.plus(right.q[k], -1, q), nodal.plus(right.f[k], -1, left.f[k])
    jump[U + j] = flux[VELOCITY]
    return nodal.plus(nodal.blend(PATH_WEIGHTS, nodal.list(3, function(s)
      return equations.products(m, path[s], { [j] = jump }, false)
    end)), 1, flux)
  end)
end

local function dilation(m, v) return v[ALPHA] + select(2, compression(m, v)) end

-- The primitive state behind the sound wave that runs into q at `speed` and leaves the velocity u,
-- but for its pressure; the greatest loss of a phase; and the wave's mean of α1 + K.
local function behind_sound(m, j, q, speed, u, share)
  local v = equations.primitive(m, q)
  local strain = (u - v[U + j]) / (speed - v[U + j])
  if m.kapila ~= false then
    local function yield(phase, part, alpha)
      local factor = 1 + (m["gamma" .. phase] + 1) / 2 * math.abs(part * strain / alpha)
      return strain > 0 and part / factor or part * factor
    end
    share = 1 / (1 + yield(2, 1 - share, 1 - q[ALPHA]) / yield(1, share, q[ALPHA]))
  end
  local volumes = { q[ALPHA] - share * strain, 1 - q[ALPHA] - (1 - share) * strain }
  v[1], v[2], v[ALPHA] = q[1] / volumes[1], q[2] / volumes[2], volumes[1] / (1 - strain)
  return v, math.max(share * strain / math.abs(q[ALPHA]),
    (1 - share) * strain / math.abs(1 - q[ALPHA])), share
end

-- The two states with the mean `star` under the weights w, which differ as `sides` do in α1, c and
-- the masses, by `shear` in velocity, and not at all in p and b.
local function split(m, star, w, sides, shear)
  local jump = nodal.plus(equations.conserved(m, sides[2]), -1, equations.conserved(m, sides[1]))
  local mean, states = equations.primitive(m, star), {}
  for side, offset in ipairs { -w[2], w[1] } do
    local q = { table.unpack(star) }
    for _, f in ipairs { 1, 2, ALPHA, C } do q[f] = q[f] + offset * jump[f] end
    states[side] = equations.primitive(m, q)
  end
  local masses = { w[1] * density(states[1]), w[2] * density(states[2]) }
  local function at_pressure(p)
    return nodal.list(2, function(side)
      local v, offset = states[side], side == 1 and -masses[2] or masses[1]
      for i = 1, 3 do v[U + i] = mean[U + i] + offset / density(mean) * shear[i] end
      v[P] = p
      return equations.conserved(m, v)
    end)
  end
  local cold, warm = nodal.blend(w, at_pressure(0))[P], nodal.blend(w, at_pressure(1))[P]
  return at_pressure((star[P] - cold) / (warm - cold))
end

-- What HLLEM adds to the left and right fluctuations at the point k of a face.
local function contact(m, j, left, right, k, low, high, imbalance)
  local star = nodal.blend({ high / (high - low), -low / (high - low), -1 / (high - low) },
    { right.q[k], left.q[k], imbalance })
  local u, sides, kept = star[U + j] / (star[1] + star[2]), {}, 1
  local w, detour = { (u - low) / (high - low), (high - u) / (high - low) }, { table.unpack(ZERO) }
  local path = nodal.blend(PATH_WEIGHTS, nodal.map(straight_path(m, left, right), function(v)
    return { v[U + j], dilation(m, v) }
  end))
  for side, trace in ipairs { left, right } do
    local v, strain, share = behind_sound(m, j, trace.q[k], side == 1 and low or high, u,
      dilation(m, equations.primitive(m, trace.mean)))
    sides[side], kept = v, math.min(kept, 2 - 2 * strain)
    detour[ALPHA] = detour[ALPHA] + (3 - 2 * side) * (path[2] - share) * (u - sides[side][U + j])
  end
  if not (kept > 0 and w[1] > 0 and w[2] > 0) then return ZERO, ZERO end
  detour[C] = (u - path[1]) * (sides[2][C] - sides[1][C])
  star = nodal.plus(star, -kept / (high - low), detour)

  local b = nodal.list(3, function(i) return i == j and 0 or star[B + i] end)
  local shear = nodal.list(3, function(i)
    return i == j and 0 or sides[2][U + i] - sides[1][U + i]
  end)
  local stiff = m.sigma / norm_b(star) / (star[1] + star[2]) / (high - low) ^ 2
  shear = nodal.plus(shear, -stiff * dot(b, 0, shear, 0) / (stiff * dot(b, 0, b, 0) + 1e-12), b)
  local beside = split(m, star, w, sides, shear)
  local delta = 1 - (u < 0 and u / low or u > 0 and u / high or 0)
  local moved = -kept * low * high / (high - low) * delta
  local terms = { detour, nodal.plus(beside[2], -1, beside[1]) }
  return nodal.blend({ -kept * low / (high - low), moved }, terms),
    nodal.blend({ kept * high / (high - low), -moved }, terms)
end

---@param m Model
---@param j integer
---@param left Trace
---@param right Trace
---@return Box[] the fluctuations to the left and to the right
function equations.riemann(m, j, left, right)
  local low, left_high = equations.speeds(m, left.mean, j)
  local right_low, high = equations.speeds(m, right.mean, j)
  if m.flux == "rusanov" then
    high = math.max(-low, left_high, -right_low, high)
    low = -high
  else
    local least, most = equations.speeds(m, nodal.blend({ 0.5, 0.5 }, { left.mean, right.mean }), j)
    low, high = math.min(0, low, least), math.max(0, high, most)
  end
  local imbalance = equations.imbalance(m, j, left, right)
  local function sent(share, speed)
    return nodal.map(imbalance, function(total, k)
      return nodal.blend({ share, -share * speed, share * speed }, { total, right.q[k], left.q[k] })
    end)
  end
  local to_left, to_right = sent(-low / (high - low), high), sent(high / (high - low), low)
  for k, total in ipairs(m.flux == "hllem" and imbalance or {}) do
    local more_left, more_right = contact(m, j, left, right, k, low, high, total)
    to_left[k] = nodal.plus(to_left[k], 1, more_left)
    to_right[k] = nodal.plus(to_right[k], 1, more_right)
  end
  return { to_left, to_right }
end

return equations
