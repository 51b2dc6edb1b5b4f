-- What the writers of a store share.
local sql = {}

---@param db userdata
---@param statement string
---@param ... any
---@return integer id of the new row
function sql.insert(db, statement, ...)
  db:query(statement, ...)
  return db:query("SELECT last_insert_rowid() AS id")[1].id
end

---@param value any from a document, which an earlier release or a user may have written
---@return string|number|nil
function sql.scalar(value)
  return (type(value) == "string" or type(value) == "number") and value or nil
end

return sql
