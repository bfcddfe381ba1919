vim.bo.commentstring = '// %s'
vim.bo.comments = '://'
vim.bo.cindent = true
vim.b.undo_ftplugin = 'setlocal commentstring< comments< cindent<'
