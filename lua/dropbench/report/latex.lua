-- Plain UTF-8 text as LaTeX that pdflatex compiles without any package.
local escape = require "dropbench.report.escape"
local number = require "dropbench.base.number"

local latex = {}

local TEXT = {
  ["\\"] = "\\textbackslash{}", ["{"] = "\\{", ["}"] = "\\}", ["$"] = "\\$", ["&"] = "\\&",
  ["#"] = "\\#", ["%"] = "\\%", ["_"] = "\\_", ["^"] = "\\^{}", ["~"] = "\\~{}", ["`"] = "\\`{}",
  ["<"] = "\\textless{}", [">"] = "\\textgreater{}", ["|"] = "\\textbar{}", ['"'] = '\\texttt{"}',
  -- At the start of a row these would be read as arguments of the \\ before it.
  ["["] = "{[}", ["]"] = "{]}", ["*"] = "{*}",
  ["–"] = "\\textendash{}", ["—"] = "\\textemdash{}", ["…"] = "\\dots{}", ["§"] = "\\S{}",
  ["‘"] = "{`}", ["’"] = "{'}", ["“"] = "{``}", ["”"] = "{''}", ["†"] = "\\dag{}",
  ["\u{A0}"] = "~", ["\u{2009}"] = "\\,", ["\u{202F}"] = "\\,",
}

-- The accented letters that LaTeX's default font encoding can set.
for letter in ("ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ"
    .. "ĆćČčĚěĞğŁłŃńŇňŐőŒœŘřŚśŞşŠšŰűŹźŻżŽž"):gmatch(utf8.charpattern) do
  TEXT[letter] = letter
end

---@param list string pairs of a character and its LaTeX, separated by white space
---@return table<string, string>
local function pairs_of(list)
  local map = {}
  for character, code in list:gmatch("([^ \n]+) ([^ \n]+)") do
    map[character] = code
  end
  return map
end

local MATH = pairs_of [[
α \alpha  β \beta  γ \gamma  δ \delta  ε \varepsilon  ϵ \epsilon  ζ \zeta  η \eta  θ \theta
ϑ \vartheta  ι \iota  κ \kappa  λ \lambda  μ \mu  µ \mu  ν \nu  ξ \xi  ο o  π \pi  ρ \rho
ϱ \varrho  σ \sigma  ς \varsigma  τ \tau  υ \upsilon  φ \varphi  ϕ \phi  χ \chi  ψ \psi  ω \omega
Α A  Β B  Γ \Gamma  Δ \Delta  ∆ \Delta  Ε E  Ζ Z  Η H  Θ \Theta  Ι I  Κ K  Λ \Lambda  Μ M  Ν N
Ξ \Xi  Ο O  Π \Pi  Ρ P  Σ \Sigma  Τ T  Υ \Upsilon  Φ \Phi  Χ X  Ψ \Psi  Ω \Omega
∞ \infty  × \times  · \cdot  ⋅ \cdot  ± \pm  ∓ \mp  − -  ÷ \div  ≤ \leq  ≥ \geq  ≠ \neq  ≈ \approx
∼ \sim  ≡ \equiv  ∝ \propto  ≪ \ll  ≫ \gg  ∈ \in  → \rightarrow  ← \leftarrow  ↔ \leftrightarrow
∇ \nabla  ∂ \partial  √ \surd  ∫ \int  ∑ \sum  ‖ \|  ⟨ \langle  ⟩ \rangle  ⌈ \lceil  ⌉ \rceil
⌊ \lfloor  ⌋ \rfloor  ⊗ \otimes  ℓ \ell  ° {}^\circ  ′ {}'  ½ \frac12  ¼ \frac14  ¾ \frac34
]]
local SUPERSCRIPT = pairs_of [[
⁰ 0  ¹ 1  ² 2  ³ 3  ⁴ 4  ⁵ 5  ⁶ 6  ⁷ 7  ⁸ 8  ⁹ 9  ⁺ +  ⁻ -  ⁼ =  ⁽ (  ⁾ )  ⁿ n  ⁱ i  ᵀ T  ᐟ /
]]
local SUBSCRIPT = pairs_of [[
₀ 0  ₁ 1  ₂ 2  ₃ 3  ₄ 4  ₅ 5  ₆ 6  ₇ 7  ₈ 8  ₉ 9  ₊ +  ₋ -  ₌ =  ₍ (  ₎ )  ₐ a  ₑ e  ₕ h  ᵢ i
ⱼ j  ₖ k  ₗ l  ₘ m  ₙ n  ₒ o  ₚ p  ᵣ r  ₛ s  ₜ t  ₓ x
]]
local ACCENT = { ["\u{300}"] = "\\grave", ["\u{301}"] = "\\acute", ["\u{302}"] = "\\hat",
  ["\u{303}"] = "\\tilde", ["\u{304}"] = "\\bar", ["\u{307}"] = "\\dot", ["\u{308}"] = "\\ddot" }

-- How a run of characters of one kind is wrapped.
local RUNS = {
  { map = MATH, format = "$%s$" },
  { map = SUPERSCRIPT, format = "$^{%s}$" },
  { map = SUBSCRIPT, format = "$_{%s}$" },
}

---@param character string
---@return string code
---@return string format the wrapping that it needs
local function translate(character)
  for _, run in ipairs(RUNS) do
    if run.map[character] then
      return run.map[character], run.format
    end
  end
  local known = TEXT[character] or #character == 1 and character
  return known or ("{[}U+%04X{]}"):format(utf8.codepoint(character)), "%s"
end

---A character with no equivalent is printed as its code point, so that the file still compiles.
---@param value any
---@return string
function latex.text(value)
  local runs = {}
  local characters = {}
  for character in escape.line(value):gmatch(utf8.charpattern) do
    characters[#characters + 1] = character
  end
  local at = 1
  while characters[at] do
    local base, accent = characters[at], ACCENT[characters[at + 1]]
    local code, format = translate(base)
    if accent and (MATH[base] or base:find("^%w")) then
      code, format, at = ("%s{%s}"):format(accent, code), "$%s$", at + 1
    end
    at = at + 1
    local last = runs[#runs]
    if not last or last.format ~= format then
      last = { format = format }
      runs[#runs + 1] = last
    end
    last[#last + 1] = code
  end
  for i, run in ipairs(runs) do
    runs[i] = run.format:format(table.concat(run, run.format == "$%s$" and " " or ""))
  end
  return (table.concat(runs):gsub("%-%-+", function(hyphens)
    return (hyphens:gsub("%-", "-{}"))
  end))
end

local NON_FINITE = { nan = "NaN", inf = "$\\infty$", ["-inf"] = "$-\\infty$" }

---@param text string a number as printed
---@return string
function latex.number(text)
  local mantissa, exponent = number.split(text)
  if mantissa then
    return ("$%s\\times10^{%d}$"):format(mantissa, exponent)
  end
  return text:find("^[-+]?[%d.]+$") and "$" .. text .. "$" or NON_FINITE[text] or latex.text(text)
end

return latex
