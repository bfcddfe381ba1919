--- The server's log. Neovim keeps every server's standard error in its LSP log, as quoted pieces.
local M = {}

local NAME = 'invar://log'
--- That file is never trimmed, so only its end is read.
local MAX_BYTES = 4 * 1024 * 1024
local ESCAPES = { n = '\n', r = '', t = '\t' }

---@return string
local function tail_of_lsp_log()
  local file = io.open(vim.lsp.log.get_filename())
  if not file then
    return ''
  end
  file:seek('set', math.max(0, file:seek('end') - MAX_BYTES))
  local text = file:read('*a')
  file:close()
  return text
end

---@return string[]
local function server_lines()
  local program = vim.pesc(vim.inspect(require('invar.server').program()))
  local pieces = {}
  for quoted in tail_of_lsp_log():gmatch(program .. '%s+"stderr"%s+["\']([^\n]*)["\']\n') do
    pieces[#pieces + 1] = quoted:gsub('\\(.)', function(escaped)
      return ESCAPES[escaped] or escaped
    end)
  end
  return vim.split(table.concat(pieces), '\n', { trimempty = true })
end

--- Shows the log as it is now, in a window of its own.
function M.open()
  local lines = server_lines()
  if #lines == 0 then
    lines = { 'invar has logged nothing to ' .. vim.lsp.log.get_filename(), "For more, pass log = 'info' to setup()." }
  end
  local bufnr = vim.fn.bufadd(NAME)
  vim.bo[bufnr].buftype, vim.bo[bufnr].bufhidden, vim.bo[bufnr].swapfile = 'nofile', 'wipe', false
  vim.bo[bufnr].modeline = false
  vim.fn.bufload(bufnr)
  vim.api.nvim_buf_set_lines(bufnr, 0, -1, false, lines)
  local window = vim.fn.win_findbuf(bufnr)[1] or vim.api.nvim_open_win(bufnr, false, { split = 'below' })
  vim.api.nvim_set_current_win(window)
  vim.api.nvim_win_set_cursor(window, { #lines, 0 })
end

return M
