-- PREV'22 in Neovim 0.7 or later. Copy this file to ~/.config/nvim/plugin/.
local client
for ending, language in pairs({ p22 = "prev", ct = "prev-ct", pir = "prev-pir" }) do
  vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
    pattern = "*." .. ending,
    callback = function(event)
      vim.bo[event.buf].filetype = language
      vim.bo[event.buf].commentstring = ending == "pir" and "; %s" or "# %s"
      if not (client and vim.lsp.get_client_by_id(client)) then
        client = (vim.lsp.start or vim.lsp.start_client)({ name = "prevc", cmd = { "prevc", "lsp" } })
      end
      vim.lsp.buf_attach_client(event.buf, client)
    end,
  })
end
