---@type table<string, fun()>
local actions = {
  hints = function()
    require('invar').toggle_hints()
  end,
  log = function()
    require('invar.log').open()
  end,
  restart = function()
    require('invar.server').restart()
  end,
  status = function()
    vim.notify(require('invar.status').details(0))
  end,
}

---@param prefix string
---@return string[]
local function complete(prefix)
  local names = vim.tbl_filter(function(name)
    return vim.startswith(name, prefix)
  end, vim.tbl_keys(actions))
  table.sort(names)
  return names
end

vim.api.nvim_create_user_command('Invar', function(command)
  local action = actions[command.fargs[1] or 'status']
  if action then
    action()
  else
    vim.notify(':Invar takes one of ' .. table.concat(complete(''), ', '), vim.log.levels.ERROR)
  end
end, { nargs = '?', complete = complete, desc = 'Toggle hints, restart invar, or show its log or counts' })
