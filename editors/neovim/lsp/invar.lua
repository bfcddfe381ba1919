local ROOT_MARKERS = { 'invar.toml', 'compile_commands.json', 'compile_flags.txt', 'Cargo.toml', '.git' }

---@type vim.lsp.Config
return {
  cmd = { require('invar.server').find(), 'lsp', '--stdio' },
  -- Neovim gives `.h` files the type `cpp`. `root_dir` declines every other C++ file.
  filetypes = { 'c', 'cpp', 'rust', 'while' },
  root_dir = function(bufnr, start)
    local path = vim.api.nvim_buf_get_name(bufnr)
    if path ~= '' and (vim.bo[bufnr].filetype ~= 'cpp' or vim.endswith(path, '.h')) then
      start(vim.fs.root(bufnr, ROOT_MARKERS))
    end
  end,
  get_language_id = function(_, filetype)
    return filetype == 'cpp' and 'c' or filetype
  end,
  -- The default of 150 ms would be most of the wait for new hints.
  flags = { debounce_text_changes = 30 },
  handlers = {
    ['textDocument/inlayHint'] = require('invar.hints').on_answer,
    ['invar/status'] = require('invar.status').on_notification,
  },
}
