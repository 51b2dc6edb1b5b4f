-- The eigenstructure along x as the paper gives it, in its notation, typed from its formulas and
-- sharing nothing with the solver. A state is (ρ1, ρ2, u, v, w, p, α1, b1, b2, b3, c, ψ1, ψ2, ψ3).
local matrix = require "dropbench.maths.matrix"
local util = require "dropbench.base.util"

local paper = {}

-- What the paper's first three rows of GLM eigenvectors 7 to 10 must be multiplied by.
local CLEANING_SIGNS = { { -1, 1, 1 }, { 1, -1, -1 }, { 1, -1, 1 }, { -1, 1, -1 } }

---The paper's auxiliary quantities at a state.
---@param fluids table<string, number> gamma1, pi1, gamma2, pi2, sigma and ch
---@param state number[]
---@return table<string, any>
function paper.symbols(fluids, state)
  local rho1, rho2, u, _, _, p, alpha1, b1, b2, b3 = table.unpack(state)
  local alpha2, s = 1 - alpha1, { u = u, b = { b1, b2, b3 }, sigma = fluids.sigma, ch = fluids.ch }
  local stiff1, stiff2 = fluids.gamma1 * (p + fluids.pi1), fluids.gamma2 * (p + fluids.pi2) -- ρa²
  s.rho = alpha1 * rho1 + alpha2 * rho2
  s.a2 = stiff1 * stiff2 / (s.rho * (alpha1 * stiff2 + alpha2 * stiff1))
  s.K = alpha1 * alpha2 * (stiff2 - stiff1) / (alpha1 * stiff2 + alpha2 * stiff1)
  s.k_rho1, s.k_rho2 = (s.K + alpha1) * rho1 / alpha1, (s.K - alpha2) * rho2 / alpha2
  s.gruneisen = (fluids.gamma1 - 1) * (fluids.gamma2 - 1)
    / (alpha2 * (fluids.gamma1 - 1) + alpha1 * (fluids.gamma2 - 1))

  s.norm = matrix.norm(s.b)
  s.beta = util.map(s.b, function(b) return b / s.norm end)
  s.across = 1 - s.beta[1] ^ 2
  s.as2 = s.sigma / s.rho * s.norm * s.across -- a_σ²
  s.k1, s.k2 = (s.a2 + s.as2) / 2, (s.a2 - s.as2) / 2
  s.k3 = math.sqrt(s.k1 ^ 2 - s.across * s.a2 * s.as2)
  s.k4, s.k5 = math.sqrt(s.k1 + s.k3), math.sqrt(s.k1 - s.k3)
  return s
end

---@param s table symbols
---@param cleaning boolean
---@return number[] λ − u, in the order of the eigenvectors
function paper.speeds(s, cleaning)
  local slow = cleaning and { 0, 0, 0, 0, 0, 0, -s.ch, -s.ch, s.ch, s.ch }
    or { 0, 0, 0, 0, 0, 0, 0 }
  return util.extend(slow, { -s.k4, s.k4, -s.k5, s.k5 })
end

---@param size integer
---@param entries table<integer, number> those that are not zero
---@return number[]
local function vector(size, entries)
  local full = {}
  for i = 1, size do full[i] = entries[i] or 0 end
  return full
end

---The matrix C1 of the Godunov–Powell model.
---@param s table symbols
---@param printed boolean? without the minus that columns b2 and b3 need in rows u, v and w
---@return Matrix
function paper.powell_matrix(s, printed)
  local rows = {
    { [3] = s.k_rho1 }, { [3] = -s.k_rho2 }, { [6] = 1 / s.rho }, {}, {},
    { [3] = s.rho * s.a2 }, { [3] = -s.K }, { [3] = s.b[1], [4] = s.b[2], [5] = s.b[3] },
    {}, {}, {},
  }
  local sign = printed and 1 or -1
  for i = 1, 3 do
    local tension = s.sigma * s.beta[i] / s.rho
    rows[2 + i][8] = tension * s.across
    for k = 2, 3 do rows[2 + i][7 + k] = sign * tension * s.beta[1] * s.beta[k] end
  end
  return matrix.new(11, 11, function(i, j) return i == j and s.u or rows[i][j] or 0 end)
end

---The 11 right eigenvectors of the Godunov–Powell model.
---@param s table symbols
---@return Matrix
function paper.powell_vectors(s)
  local beta1, beta2, beta3 = table.unpack(s.beta)
  local k6, k7 = (s.k2 - s.k3) / s.k4, (s.k2 + s.k3) / s.k5
  local function wave(speed, k, sign)
    return {
      -beta1 * s.k_rho1, beta1 * s.k_rho2, -sign * beta1 * speed, sign * beta2 * k,
      sign * beta3 * k, -beta1 * s.rho * s.a2, beta1 * s.K, speed * k * s.norm / s.as2,
    }
  end
  return util.map({
    { [11] = 1 }, { [8] = beta1 * beta3, [10] = s.across }, { [8] = beta1 * beta2, [9] = s.across },
    { [7] = 1 }, { [4] = -beta3, [5] = beta2 }, { [2] = 1 }, { [1] = 1 },
    wave(s.k4, k6, -1), wave(s.k4, k6, 1), wave(s.k5, k7, -1), wave(s.k5, k7, 1),
  }, function(entries) return vector(11, entries) end)
end

---Eigenvectors 7 to 10 of the GLM model, as printed.
---@param s table symbols
---@return table<integer, number>[]
local function cleaning_waves(s)
  local ch, beta1, beta2, beta3 = s.ch, table.unpack(s.beta)
  local k10 = (beta1 ^ 2 * s.a2 + ch ^ 2 * (1 + s.gruneisen))
    / (ch ^ 2 * (s.as2 - ch ^ 2) + s.a2 * (ch ^ 2 - s.as2 * s.across))
  local h1 = beta1 ^ 2 - ch ^ 2 * k10 + s.across * s.as2 * k10
  local h2, h3 = 1 + beta2 ^ 2 * (s.as2 * k10 - 1), 1 + beta3 ^ 2 * (s.as2 * k10 - 1)
  local h4, h5, h6 = 1 - s.as2 * k10, 1 + (ch ^ 2 - s.as2) * k10, beta1 * ch ^ 2 * k10
  local function wave(sign, v, w, transverse)
    return util.merged({
      h1 * s.k_rho1, h1 * s.k_rho2, h1 * ch, v * ch * beta1, w * ch * beta1,
      sign * h5 * s.rho * ch ^ 2, sign * h1 * s.K, sign * h6 * s.norm,
    }, transverse)
  end
  local y, z = s.rho * ch ^ 2 / (beta2 * s.sigma), s.rho * ch ^ 2 / (beta3 * s.sigma)
  return {
    wave(1, -h2 / beta2, h4 * beta3, { [9] = y, [14] = y }),
    wave(-1, -h4 * beta2, h3 / beta3, { [10] = -z, [13] = z }),
    wave(-1, -h2 / beta2, h4 * beta3, { [9] = -y, [14] = y }),
    wave(1, -h4 * beta2, h3 / beta3, { [10] = z, [13] = z }),
  }
end

---The 14 right eigenvectors of the GLM model.
---@param s table symbols
---@param printed boolean? without CLEANING_SIGNS
---@return Matrix
function paper.glm_vectors(s, printed)
  local beta1, beta2, beta3 = table.unpack(s.beta)
  local columns = {
    { [12] = 1 }, { [11] = 1 }, { [7] = 1 }, { [4] = -s.b[3], [5] = s.b[2] }, { [2] = 1 }, { 1 },
  }
  for j, wave in ipairs(cleaning_waves(s)) do
    for i = 1, 3 do wave[i] = wave[i] * (printed and 1 or CLEANING_SIGNS[j][i]) end
    table.insert(columns, wave)
  end
  local k8 = (s.k2 + beta1 ^ 2 * s.as2 + s.k3) / s.k4
  local k9 = (s.k2 + beta1 ^ 2 * s.as2 - s.k3) / s.k5
  local function wave(speed, k, sign)
    return {
      k * s.k_rho1, -k * s.k_rho2, sign * k * speed, sign * s.as2 * beta1 * beta2,
      sign * s.as2 * beta1 * beta3, k * s.rho * s.a2, -k * s.K, speed * beta1 * s.norm,
    }
  end
  util.extend(columns, { wave(s.k4, k8, -1), wave(s.k4, k8, 1) })
  util.extend(columns, { wave(s.k5, k9, -1), wave(s.k5, k9, 1) })
  return util.map(columns, function(entries) return vector(14, entries) end)
end

return paper
