--- Each buffer's counts of verdicts, kept in `b:invar_status`.
local M = {}

local VERDICTS = { 'violated', 'possible', 'unknown', 'proved', 'unreachable' }

---@class invar.Status
---@field uri string
---@field version integer
---@field counts { proved: integer, unreachable: integer, violated: integer, possible: integer, unknown: integer }
---@field functions { analyzed: integer, degraded: integer, skipped: integer }

---@param status invar.Status
---@param context lsp.HandlerContext
function M.on_notification(_, status, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  local path = vim.uri_to_fname(status.uri)
  for bufnr in pairs(client and client.attached_buffers or {}) do
    if vim.api.nvim_buf_get_name(bufnr) == path then
      vim.b[bufnr].invar_status = status
      vim.cmd.redrawstatus({ bang = true })
    end
  end
end

---@param counts table<string, integer>
---@param names string[]
---@param otherwise string
---@return string
local function listed(counts, names, otherwise)
  local parts = {}
  for _, name in ipairs(names) do
    if counts[name] > 0 then
      table.insert(parts, ('%d %s'):format(counts[name], name))
    end
  end
  return #parts > 0 and table.concat(parts, ', ') or otherwise
end

---@param bufnr integer
---@return string
function M.summary(bufnr)
  local status = vim.b[bufnr].invar_status ---@type invar.Status?
  return status and listed(status.counts, VERDICTS, '') or ''
end

---@param bufnr integer
---@return string
function M.details(bufnr)
  local status = vim.b[bufnr].invar_status ---@type invar.Status?
  if not status then
    return 'invar has not analysed this buffer. See :checkhealth invar'
  end
  local functions = listed(status.functions, { 'analyzed', 'degraded', 'skipped' }, 'none')
  return ('Checks: %s. Functions: %s.'):format(listed(status.counts, VERDICTS, 'none'), functions)
end

return M
