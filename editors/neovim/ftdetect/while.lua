vim.filetype.add({ extension = { ['while'] = 'while' } })
