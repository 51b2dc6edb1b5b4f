-- Plants a bug in a text.
local planting = {}

-- Returns the changed text, or nil and why the mutant does not apply.
function planting.apply(mutant, source)
  local first, last = source:find(mutant.text, 1, true)
  if not first then return nil, "its text is not in " .. mutant.file end
  if source:find(mutant.text, first + 1, true) then
    return nil, "its text is more than once in " .. mutant.file
  end
  return source:sub(1, first - 1) .. mutant.replacement .. source:sub(last + 1)
end

return planting
