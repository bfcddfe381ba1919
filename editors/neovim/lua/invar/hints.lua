--- Keeps the hints on screen current.
---
--- Neovim 0.11 draws a buffer's hints once for each version of its text, and misses later answers.
--- So when facts change without an edit, this module makes it draw again. And where a second server
--- gives hints too, the slower one's would stay an edit behind, so there it draws invar's itself.
--- Neovim still asks for them, and `vim.lsp.inlay_hint.enable` still rules.
local M = {}

local METHOD = 'textDocument/inlayHint'
local namespace = vim.api.nvim_create_namespace('invar.hints')

---@param bufnr integer
---@return boolean
local function is_shared(bufnr)
  return #vim.lsp.get_clients({ bufnr = bufnr, method = METHOD }) > 1
end

---@param hint lsp.InlayHint
---@return string
local function text_of(hint)
  local label = hint.label
  if type(label) == 'string' then
    return label
  end
  return table.concat(vim.tbl_map(function(part)
    return part.value
  end, label))
end

---@param bufnr integer
---@param hints lsp.InlayHint[]
local function draw(bufnr, hints)
  local lines = {} ---@type table<integer, string[]>
  for _, hint in ipairs(hints) do
    lines[hint.position.line] = lines[hint.position.line] or {}
    table.insert(lines[hint.position.line], text_of(hint))
  end
  for line, labels in pairs(lines) do
    vim.api.nvim_buf_set_extmark(bufnr, namespace, line, 0, {
      virt_text = { { table.concat(labels, ' '), 'LspInlayHint' } },
      hl_mode = 'combine',
      priority = 100,
      strict = false,
    })
  end
end

---@param bufnr integer
function M.clear(bufnr)
  vim.api.nvim_buf_clear_namespace(bufnr, namespace, 0, -1)
end

--- Asks again for the hints of every visible buffer, and draws them afresh.
---@param client_id integer
function M.refresh(client_id)
  local method = 'workspace/inlayHint/refresh'
  vim.lsp.handlers[method](nil, nil, { method = method, client_id = client_id })
end

---@param hints lsp.InlayHint[]
---@param context lsp.HandlerContext
local function pass_to_neovim(hints, context)
  local lines = vim.tbl_map(function(hint)
    return hint.position.line .. ' ' .. text_of(hint)
  end, hints)
  local before = vim.b[context.bufnr].invar_answer
  local answer = { version = context.version, digest = vim.fn.sha256(table.concat(lines, '\n')) }
  vim.b[context.bufnr].invar_answer = answer
  vim.lsp.handlers[METHOD](nil, hints, context)
  if before and before.version == answer.version and before.digest ~= answer.digest then
    M.refresh(context.client_id)
  end
end

---@param err lsp.ResponseError?
---@param hints lsp.InlayHint[]?
---@param context lsp.HandlerContext
function M.on_answer(err, hints, context)
  local bufnr = assert(context.bufnr)
  if err or not vim.api.nvim_buf_is_loaded(bufnr) or context.version ~= vim.lsp.util.buf_versions[bufnr] then
    return
  end
  M.clear(bufnr)
  if not is_shared(bufnr) then
    pass_to_neovim(hints or {}, context)
  elseif vim.lsp.inlay_hint.is_enabled({ bufnr = bufnr }) then
    draw(bufnr, hints or {})
  end
end

--- When a second server arrives, Neovim must let go of the hints that it holds from invar.
---@param bufnr integer
function M.hand_over(bufnr)
  if is_shared(bufnr) and vim.lsp.inlay_hint.is_enabled({ bufnr = bufnr }) then
    vim.lsp.inlay_hint.enable(false, { bufnr = bufnr })
    vim.lsp.inlay_hint.enable(true, { bufnr = bufnr })
  end
end

-- No event says that hints were switched off, but that does redraw the buffer.
vim.api.nvim_set_decoration_provider(namespace, {
  on_win = function(_, _, bufnr)
    if not vim.lsp.inlay_hint.is_enabled({ bufnr = bufnr }) then
      M.clear(bufnr)
    end
    return false
  end,
})

return M
