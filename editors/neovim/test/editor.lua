--- Drives the Neovim that runs the tests, and reads what it has drawn.
local M = {}

local TIMEOUT_MS = 120000

---@return string[]
function M.screen()
  vim.cmd('redraw!')
  local rows = {}
  for row = 1, vim.o.lines do
    local cells = {}
    for column = 1, vim.o.columns do
      cells[column] = vim.fn.screenstring(row, column)
    end
    rows[row] = vim.trim(table.concat(cells))
  end
  return rows
end

--- Waits until `probe` gives a value, and returns it.
---@generic T
---@param what string
---@param probe fun(): T|false|nil
---@return T
function M.eventually(what, probe)
  local value
  local found = vim.wait(TIMEOUT_MS, function()
    value = probe()
    return value and true or false
  end, 25)
  if not found then
    error(('timed out waiting for %s. The screen:\n%s'):format(what, table.concat(M.screen(), '\n')), 2)
  end
  return value
end

--- What is drawn after `code` in the row that holds it.
---@param code string
---@return string?
function M.drawn_after(code)
  for _, row in ipairs(M.screen()) do
    local _, last = row:find(code, 1, true)
    if last then
      return vim.trim(row:sub(last + 1))
    end
  end
end

---@param code string
---@param hint string
function M.expect_hint(code, hint)
  M.eventually(('`%s` after `%s`'):format(hint, code), function()
    return M.drawn_after(code) == hint
  end)
end

---@param text string
function M.go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V' .. text, 'c') > 0, 'the buffer has no ' .. text)
end

--- Types `new` over the first `old`.
---@param old string
---@param new string
function M.replace(old, new)
  M.go_to(old)
  vim.cmd.normal({ ('%ds%s'):format(vim.fn.strchars(old), new), bang = true })
end

---@param name string
---@return vim.lsp.Client
function M.client(name)
  return M.eventually(name .. ' to attach', function()
    return vim.lsp.get_clients({ bufnr = 0, name = name })[1]
  end)
end

--- invar's warnings and errors in the current buffer.
---@return vim.Diagnostic[]
function M.findings()
  local namespace = vim.lsp.diagnostic.get_namespace(M.client('invar').id)
  return vim.diagnostic.get(0, { namespace = namespace, severity = { min = vim.diagnostic.severity.WARN } })
end

---@param count integer
---@return vim.Diagnostic[]
function M.expect_findings(count)
  return M.eventually(count .. ' findings', function()
    local findings = M.findings()
    return #findings == count and findings
  end)
end

--- Waits until the server has published its verdicts on the present text.
function M.settle()
  M.eventually('the verdicts on this version', function()
    local status = vim.b.invar_status
    return status and status.version == vim.lsp.util.buf_versions[vim.api.nvim_get_current_buf()]
  end)
end

---@param text string
---@return string
function M.hover(text)
  M.go_to(text)
  vim.b.lsp_floating_preview = nil
  vim.lsp.buf.hover()
  local window = M.eventually('a hover', function()
    return vim.b.lsp_floating_preview
  end)
  local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
  vim.api.nvim_win_close(window, true)
  return table.concat(lines, '\n')
end

--- Applies the first code action at `text` whose title holds `title`.
---@param text string
---@param title string
function M.apply_action(text, title)
  M.go_to(text)
  local before = vim.b.changedtick
  vim.ui.select = function(items, _, choose)
    choose(vim.iter(items):find(function(item)
      return item.action.title:find(title, 1, true)
    end))
  end
  vim.lsp.buf.code_action()
  M.eventually('the action ' .. title, function()
    return vim.b.changedtick ~= before
  end)
end

---@return string
function M.text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), '\n')
end

---@param text string
---@param part string
function M.expect_in(text, part)
  if not text:find(part, 1, true) then
    error(('expected `%s` in:\n%s'):format(part, text), 2)
  end
end

return M
