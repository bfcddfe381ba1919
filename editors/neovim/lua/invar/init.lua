local M = {}

---@class invar.Options
---@field cmd? string[] The command that starts the server.
---@field inlay_hints? boolean Whether to switch on inlay hints where invar attaches. The default is true.
---@field log? string How much the server logs: `info`, `debug` or `trace`. The default is only its crashes.
---@field settings? table The keys of `invar.toml`, which these override.

local show_hints = true

---@param bufnr integer
---@param client_id integer
local function on_attach(bufnr, client_id)
  local invar = vim.lsp.get_clients({ bufnr = bufnr, name = 'invar' })[1]
  if not invar then
    return
  end
  if invar.id == client_id and show_hints then
    vim.lsp.inlay_hint.enable(true, { bufnr = bufnr })
  end
  require('invar.hints').hand_over(bufnr)
end

---@param bufnr integer
---@param client_id integer
local function on_detach(bufnr, client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  if client and client.name == 'invar' and vim.api.nvim_buf_is_valid(bufnr) then
    vim.b[bufnr].invar_status = nil
    require('invar.hints').clear(bufnr)
  end
end

--- Neovim only logs a server that it cannot find.
local function warn_if_missing()
  local server = require('invar.server')
  local program = server.program()
  if program and vim.fn.executable(program) == 0 then
    vim.notify_once(('invar: cannot find `%s`. %s'):format(program, server.how_to_install), vim.log.levels.WARN)
  end
end

local function create_autocommands()
  local group = vim.api.nvim_create_augroup('invar', {})
  ---@param event string
  ---@param pattern string|string[]
  ---@param callback fun(event: vim.api.keyset.create_autocmd.callback_args)
  local function on(event, pattern, callback)
    vim.api.nvim_create_autocmd(event, { group = group, pattern = pattern, callback = callback })
  end
  on('FileType', { 'c', 'rust', 'while' }, warn_if_missing)
  on('LspAttach', '*', function(event)
    on_attach(event.buf, event.data.client_id)
  end)
  on('LspDetach', '*', function(event)
    on_detach(event.buf, event.data.client_id)
  end)
  -- Neovim does not refresh a hidden buffer's hints, which an edit to a header may have changed.
  on('BufWinEnter', '*', function(event)
    for _, client in ipairs(vim.lsp.get_clients({ bufnr = event.buf, name = 'invar' })) do
      require('invar.hints').refresh(client.id)
    end
  end)
  local project_files = { 'invar.toml', 'compile_commands.json', 'compile_flags.txt', 'Cargo.toml' }
  on('BufWritePost', project_files, function(event)
    require('invar.server').file_changed(vim.fn.fnamemodify(event.file, ':p'))
  end)
end

--- Enables the server for C, Rust and While, and its hints.
---@param options? invar.Options
function M.setup(options)
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.notify('invar needs Neovim 0.11 or later', vim.log.levels.ERROR)
  end
  options = options or {}
  vim.validate('cmd', options.cmd, 'table', true)
  vim.validate('inlay_hints', options.inlay_hints, 'boolean', true)
  vim.validate('log', options.log, 'string', true)
  vim.validate('settings', options.settings, 'table', true)
  for name in pairs(options) do
    if not vim.list_contains({ 'cmd', 'inlay_hints', 'log', 'settings' }, name) then
      vim.notify(('invar: setup() has no option `%s`. See :help invar.setup()'):format(name), vim.log.levels.WARN)
    end
  end

  show_hints = options.inlay_hints ~= false
  -- An empty table would be sent as a list.
  local settings = next(options.settings or {}) and options.settings or nil
  vim.lsp.config('invar', {
    cmd = options.cmd,
    cmd_env = options.log and { INVAR_LOG = options.log },
    init_options = settings,
    settings = settings and { invar = settings },
  })
  create_autocommands()
  vim.lsp.enable('invar')
end

--- Switches inlay hints off or on in every buffer that invar serves, and in those opened later.
function M.toggle_hints()
  if vim.lsp.get_clients({ bufnr = 0, name = 'invar' })[1] then
    show_hints = vim.lsp.inlay_hint.is_enabled({ bufnr = 0 })
  end
  show_hints = not show_hints
  for _, client in ipairs(vim.lsp.get_clients({ name = 'invar' })) do
    for bufnr in pairs(client.attached_buffers) do
      vim.lsp.inlay_hint.enable(show_hints, { bufnr = bufnr })
    end
  end
end

--- Text for a status line, such as "1 possible, 12 proved". It is empty where there are no checks.
---@param bufnr? integer The default is the current buffer.
---@return string
function M.status(bufnr)
  return require('invar.status').summary(bufnr or 0)
end

return M
