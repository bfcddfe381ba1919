--- Finds, restarts and informs the server.
local M = {}

M.how_to_install = "Run `cargo install --path server` in invar's repository, or pass `cmd` to setup()."

--- `invar` from PATH, or else a release build in the checkout that holds this plugin.
---@return string
function M.find()
  local checkout = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h:h:h:h')
  local built = vim.fs.joinpath(checkout, 'target', 'release', 'invar')
  return vim.fn.executable('invar') == 0 and vim.fn.executable(built) == 1 and built or 'invar'
end

--- The program that the configuration starts, unless it gives a function to do that.
---@return string?
function M.program()
  local cmd = vim.lsp.config.invar.cmd
  return type(cmd) == 'table' and cmd[1] or nil
end

function M.restart()
  for _, client in ipairs(vim.lsp.get_clients({ name = 'invar' })) do
    client:stop(true)
    vim.wait(5000, function()
      return vim.lsp.get_client_by_id(client.id) == nil
    end)
  end
  vim.cmd.doautoall('nvim.lsp.enable FileType')
end

--- Neovim watches no files on Linux, so say when one that the server reads is written.
---@param path string
function M.file_changed(path)
  local change = { uri = vim.uri_from_fname(path), type = vim.lsp.protocol.FileChangeType.Changed }
  for _, client in ipairs(vim.lsp.get_clients({ name = 'invar' })) do
    client:notify('workspace/didChangeWatchedFiles', { changes = { change } })
  end
end

return M
