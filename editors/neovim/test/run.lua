--- Runs each case of cases.lua in a Neovim of its own, on a copy of the fixtures:
---
---     INVAR=target/debug/invar nvim --clean -l editors/neovim/test/run.lua [PART OF A NAME]
local here = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h')
local plugin = vim.fs.dirname(here)
package.path = here .. '/?.lua;' .. package.path
local cases = require('cases')

---@param case { run: fun() }
local function run_here(case)
  vim.opt.runtimepath:prepend(plugin)
  vim.cmd.runtime({ 'plugin/invar.lua', 'ftdetect/while.lua', bang = true })
  vim.cmd('syntax on')
  case.run()
  assert(vim.v.errmsg == '', vim.v.errmsg)
end

---@param case { name: string }
---@return vim.SystemCompleted
local function run_apart(case)
  local invar = vim.fn.fnamemodify(assert(vim.env.INVAR, 'set INVAR to the path of the invar binary'), ':p')
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder .. '/project/.git', 'p')
  for _, fixture in ipairs(vim.fn.glob(plugin .. '/../fixtures/*', true, true)) do
    assert(vim.uv.fs_copyfile(fixture, folder .. '/project/' .. vim.fs.basename(fixture)))
  end
  local env = { INVAR_CASE = case.name, PATH = vim.fs.dirname(invar) .. ':' .. vim.env.PATH, XDG_STATE_HOME = folder }
  local command = { vim.v.progpath, '--clean', '--headless', '-n', '-l', here .. '/run.lua' }
  return vim.system(command, { cwd = folder .. '/project', env = env, text = true }):wait()
end

local passed, failed = 0, 0
for _, case in ipairs(cases) do
  if vim.env.INVAR_CASE == case.name then
    return run_here(case)
  elseif not vim.env.INVAR_CASE and case.name:find(arg[1] or '', 1, true) then
    local result = run_apart(case)
    if result.code == 0 and result.signal == 0 then
      passed = passed + 1
      io.write('ok      ', case.name, '\n')
    else
      failed = failed + 1
      io.write('FAILED  ', case.name, '\n', result.stderr, '\n')
    end
    io.flush()
  end
end
io.write(('neovim: %d passed, %d failed\n'):format(passed, failed))
os.exit(failed == 0 and passed > 0 and 0 or 1)
