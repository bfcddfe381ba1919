local editor = require('editor')

---@type { name: string, run: fun() }[]
local cases = {}

---@param name string
---@param run fun()
local function test(name, run)
  table.insert(cases, { name = name, run = run })
end

---@param file string
---@param options? invar.Options
local function open(file, options)
  require('invar').setup(options)
  vim.cmd.edit(file)
  editor.client('invar')
end

---@return string
local function health()
  vim.cmd.checkhealth('invar')
  return editor.text()
end

test('hints, a hover and a diagnostic follow an edit', function()
  open('levels.c')
  editor.expect_hint('i++) {', 'i ∈ [0, 11]')
  editor.expect_hint('slot = i + 2;', 'slot ∈ [2, 13]')
  editor.expect_hint('curve[0] % 8;', 'low ∈ [0, 7]')
  assert(#vim.lsp.inlay_hint.get({ bufnr = 0 }) >= 3)
  editor.expect_in(editor.hover('slot] >'), '[2, 13]')
  editor.settle()
  editor.expect_findings(0)

  editor.replace('12', '15')
  editor.expect_hint('slot = i + 2;', 'slot ∈ [2, 16]')
  editor.expect_in(editor.hover('slot] >'), '[2, 16]')
  local finding = editor.eventually('a finding', function()
    return editor.findings()[1]
  end)
  assert(finding.lnum == 5 and finding.code == 'index', vim.inspect(finding))
  editor.expect_in(finding.message, '16')
  editor.settle()
  editor.expect_in(require('invar').status(), 'possible')

  vim.cmd.undo()
  editor.replace('int slot', 'int  slot')
  editor.expect_findings(0)
end)

test('diagnostics can wait for a save', function()
  open('digits.rs', { settings = { diagnostics = { when = 'save' } } })
  editor.expect_hint('as usize;', 'digit ∈ 0..=9')
  editor.settle()
  editor.replace('% 10', '% 11')
  editor.expect_hint('as usize;', 'digit ∈ 0..=10')
  assert(#editor.findings() == 0, 'a finding came before the save')
  vim.cmd.write()
  assert(editor.expect_findings(1)[1].code == 'index')
end)

test('While has highlighting, hints, a hover and syntax errors', function()
  open('count.while')
  local function group_at(text)
    editor.go_to(text)
    return vim.fn.synIDattr(vim.fn.synID(vim.fn.line('.'), vim.fn.col('.'), 1), 'name')
  end
  local groups = vim.tbl_map(group_at, { 'Counts', ':=', 'while', '100', 'print' })
  local expected = { 'whileComment', 'whileOperator', 'whileRepeat', 'whileNumber', 'whileStatement' }
  assert(vim.deep_equal(groups, expected), vim.inspect(groups))

  editor.expect_hint('i := i + 1;', 'i ∈ [1, 100]')
  editor.expect_in(editor.hover('i;'), '100')
  editor.replace('i + 1;', 'i + ;')
  assert(editor.expect_findings(1)[1].lnum == 3)
end)

test('code actions write an invariant and suppress a finding', function()
  open('levels.c')
  editor.settle()
  editor.apply_action('for (', 'assert')
  assert(editor.text():match('assert%([^\n]*i <=? 1[12]'), editor.text())

  editor.replace('return low', 'return curve[low + 16]')
  editor.expect_findings(1)
  editor.apply_action('low + 16', 'ignore[index]')
  editor.expect_in(editor.text(), '// invar: ignore[index]')
  editor.expect_findings(0)
end)

test('both servers keep their hints current beside clangd', function()
  open('levels.c')
  editor.expect_hint('slot = i + 2;', 'slot ∈ [2, 13]')
  vim.lsp.start({ name = 'clangd', cmd = { vim.env.CLANGD or 'clangd' }, root_dir = vim.fn.getcwd() })
  editor.client('clangd')

  vim.fn.append('$', { 'int pick(int first);', 'int use(void) { return pick(41); }' })
  editor.replace('i + 2', 'i + 3')
  editor.expect_hint('slot = i + 3;', 'slot ∈ [3, 14]')
  editor.expect_hint('return pick(', 'first: 41); }')
  editor.replace('first', 'second')
  editor.replace('i + 3', 'i + 1')
  editor.expect_hint('slot = i + 1;', 'slot ∈ [1, 12]')
  editor.expect_hint('return pick(', 'second: 41); }')
  local hover = editor.hover('slot] >')
  editor.expect_in(hover, '[1, 12]')
  editor.expect_in(hover, '# clangd')

  vim.lsp.inlay_hint.enable(false)
  editor.expect_hint('slot = i + 1;', '')
end)

test('a header is served and other C++ is not', function()
  vim.fn.writefile({ 'static inline int low(int x) {', '  int bits = x % 4u;', '  return bits;', '}' }, 'low.h')
  open('low.h')
  editor.expect_hint('x % 4u;', 'bits ∈ [0, 3]')
  vim.cmd.edit('other.cpp')
  local other = vim.api.nvim_get_current_buf()
  open('levels.c')
  assert(#vim.lsp.get_clients({ bufnr = other }) == 0)
end)

test('an unsaved edit to a header reaches a hidden buffer', function()
  vim.fn.writefile({ '#define MASK 3' }, 'mask.h')
  vim.fn.writefile({ '#include "mask.h"', 'int low(int x) {', 'int bits = x & MASK;', 'return bits; }' }, 'low.c')
  open('low.c')
  editor.expect_hint('x & MASK;', 'bits ∈ [0, 3]')
  open('mask.h')
  editor.replace('3', '7')
  editor.settle()
  vim.cmd.buffer('low.c')
  editor.expect_hint('x & MASK;', 'bits ∈ [0, 7]')
end)

test('writing invar.toml changes the hints', function()
  open('levels.c')
  editor.expect_hint('slot = i + 2;', 'slot ∈ [2, 13]')
  vim.cmd.split('invar.toml')
  vim.fn.setline(1, 'hints.style = "ascii"')
  vim.cmd.wq()
  editor.expect_hint('slot = i + 2;', 'slot in [2, 13]')
end)

test('commands toggle hints and restart the server', function()
  open('levels.c')
  editor.expect_hint('slot = i + 2;', 'slot ∈ [2, 13]')
  vim.cmd('Invar hints')
  editor.expect_hint('slot = i + 2;', '')
  vim.cmd('Invar hints')
  editor.expect_hint('slot = i + 2;', 'slot ∈ [2, 13]')

  local first = editor.client('invar').id
  vim.cmd('Invar restart')
  assert(editor.client('invar').id ~= first)
  editor.replace('i + 2', 'i + 3')
  editor.expect_hint('slot = i + 3;', 'slot ∈ [3, 14]')
end)

test('the log shows what the server does', function()
  vim.fn.rename('levels.c', 'lev"els.c')
  open('lev\\"els.c', { log = 'debug' })
  editor.replace('i + 2', 'i + 3')
  editor.settle()
  editor.eventually('the edit in the log', function()
    vim.cmd('Invar log')
    return editor.text():match('\n%S+ DEBUG [^\n]*edited')
  end)
  assert(editor.text():match('INFO [^\n]*opened [^\n]*lev"els.c'), editor.text())
  assert(#vim.api.nvim_list_wins() == 2)
end)

test('the log is empty unless it is asked for', function()
  open('levels.c')
  editor.settle()
  vim.cmd('Invar log')
  editor.expect_in(editor.text(), "log = 'info'")
end)

test('a header that changes on the disk is noticed', function()
  vim.fn.writefile({ '#define MASK 3' }, 'mask.h')
  vim.fn.writefile({ '#include "mask.h"', 'int low(int x) {', 'int bits = x & MASK;', 'return bits; }' }, 'low.c')
  open('low.c')
  editor.expect_hint('x & MASK;', 'bits ∈ [0, 3]')
  vim.fn.writefile({ '#define MASK 7' }, 'mask.h')
  editor.expect_hint('x & MASK;', 'bits ∈ [0, 7]')
end)

test('the health check finds the server', function()
  open('levels.c')
  local report = health()
  assert(report:match('OK invar %d') and not report:match('ERROR') and not report:match('WARNING'), report)
end)

test('a missing server is explained', function()
  local messages = {}
  vim.notify = function(message)
    table.insert(messages, message)
  end
  require('invar').setup({ cmd = { 'no-such-invar' } })
  vim.cmd.edit('levels.c')
  editor.expect_in(table.concat(messages), 'cargo install')
  editor.expect_in(health(), 'ERROR Cannot find `no-such-invar`')
end)

test('the help page has its tags', function()
  vim.fn.mkdir('doc')
  assert(vim.uv.fs_copyfile(vim.api.nvim_get_runtime_file('doc/invar.txt', false)[1], 'doc/invar.txt'))
  vim.cmd.helptags('doc')
  vim.opt.runtimepath:prepend(vim.fn.getcwd())
  vim.cmd.help('invar.setup()')
  editor.expect_in(vim.fn.getline('.'), 'SETUP')
end)

return cases
