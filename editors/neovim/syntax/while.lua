if vim.b.current_syntax then
  return
end

--- Where two patterns match, the later one wins.
---@type [string, string][]
local rules = {
  { 'Conditional', 'keyword %s if else' },
  { 'Repeat', 'keyword %s while' },
  { 'Statement', 'keyword %s fn return skip array print write assert assume' },
  { 'Keyword', 'keyword %s not and or' },
  { 'Boolean', 'keyword %s true false' },
  { 'Special', 'keyword %s input oddNatInput evenNatInput' },
  { 'Function', [[match %s "\<\h\w*\ze\s*("]] },
  { 'Number', [[match %s "\<\d\+\>"]] },
  { 'Operator', [[match %s ":=\|&&\|||\|[-+*/%%<>=!]"]] },
  { 'Comment', [[match %s "//.*" contains=@Spell]] },
}

for _, rule in ipairs(rules) do
  local group = 'while' .. rule[1]
  vim.cmd.syntax(rule[2]:format(group))
  vim.api.nvim_set_hl(0, group, { link = rule[1], default = true })
end

vim.b.current_syntax = 'while'
