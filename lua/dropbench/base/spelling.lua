-- Finds the name that a misspelt word was meant to be.
local spelling = {}

---Edits needed to turn one word into another; swapping two neighbours counts as one.
---@param a string
---@param b string
---@return integer
local function distance(a, b)
  local d = {}
  for i = 0, #a do
    d[i] = { [0] = i }
    for j = 1, #b do
      if i == 0 then
        d[i][j] = j
      else
        local change = a:byte(i) == b:byte(j) and 0 or 1
        d[i][j] = math.min(d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + change)
        if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
          d[i][j] = math.min(d[i][j], d[i - 2][j - 2] + 1)
        end
      end
    end
  end
  return d[#a][#b]
end

---The name that `word` most likely misspells or abbreviates, if any is close.
---@param word string
---@param names string[]
---@return string?
function spelling.nearest(word, names)
  word = word:sub(1, 100):lower()
  local best, least = nil, math.min(#word, math.max(1, #word // 3) + 1)
  for _, name in ipairs(names) do
    local edits = distance(word, name:lower())
    if #word >= 3 and name:lower():find(word, 1, true) then edits = math.min(edits, 1.5) end
    if edits < least then best, least = name, edits end
  end
  return best
end

return spelling
