--- `:checkhealth invar`
local M = {}

local function check_program()
  local server = require('invar.server')
  local program = server.program()
  if not program then
    return vim.health.info('A function starts the server, so its version was not checked')
  end
  if vim.fn.executable(program) == 0 then
    return vim.health.error(('Cannot find `%s`'):format(program), server.how_to_install)
  end
  local result = vim.system({ program, '--version' }, { text = true }):wait(30000)
  if result.code == 0 and vim.startswith(result.stdout, 'invar ') then
    vim.health.ok(('%s at %s'):format(vim.trim(result.stdout), vim.fn.exepath(program)))
  else
    vim.health.error(('`%s --version` does not answer as invar does'):format(program), server.how_to_install)
  end
end

local function check_clients()
  local clients = vim.lsp.get_clients({ name = 'invar' })
  if #clients == 0 then
    vim.health.info('The server is not running. It starts with the first C, Rust or While file')
  end
  for _, client in ipairs(clients) do
    local buffers = vim.tbl_count(client.attached_buffers)
    vim.health.ok(('Running for %s, with %d open'):format(client.root_dir or 'files outside a project', buffers))
  end
  vim.health.info("`:Invar log` shows the server's lines of " .. vim.lsp.log.get_filename())
end

function M.check()
  vim.health.start('invar')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  if vim.fn.exists('#invar#LspAttach') == 1 then
    vim.health.ok('setup() has run')
  else
    vim.health.warn('setup() has not run', "Add `require('invar').setup()` to your configuration.")
  end
  check_program()
  check_clients()
end

return M
