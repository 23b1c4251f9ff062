-- Drives `prevc lsp` through Neovim's own client, as prev.lua sets it up. No file is ever saved.
local folder = vim.fn.tempname()
vim.fn.mkdir(folder)
vim.o.hidden = true

local function type_in(lines)
  vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
end

local function expect_codes(expected)
  local function codes()
    return table.concat(vim.tbl_map(function(found) return found.code end, vim.diagnostic.get(0)), " ")
  end
  assert(vim.wait(20000, function() return codes() == expected end), "wanted " .. expected .. ", got " .. codes())
end

local function expect_line(number, expected)
  assert(vim.fn.getline(number) == expected, "got " .. vim.fn.getline(number))
end

-- Asks about the first place that matches a pattern.
local function ask(method, pattern, more)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "c") > 0, "no " .. pattern)
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), more or {})
  params.range = { start = params.position, ["end"] = params.position }
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 20000)))
  return assert(answer.result, vim.inspect(answer))
end

local function test()
  vim.cmd("edit " .. folder .. "/lib.p22")
  type_in({ "typ node = { key : int }" })
  vim.cmd("edit " .. folder .. "/main.p22")
  type_in({ "# with: lib.p22", "fun main(p:^node):int=p^.kye # 🦀" })
  expect_codes("E0205")

  assert(ask("completion", "kye")[1].label == "key")
  vim.lsp.util.apply_workspace_edit(ask("codeAction", "kye", { context = { diagnostics = {} } })[1].edit, "utf-16")
  expect_codes("")
  assert(ask("hover", "node").contents.value:find("8 bytes"))
  assert(ask("definition", "key").uri:find("lib.p22"))

  local edits = ask("formatting", "fun", { options = { tabSize = 4, insertSpaces = true } })
  vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), "utf-16")
  vim.lsp.util.apply_workspace_edit(ask("rename", "key", { newName = "value" }), "utf-16")
  expect_line(2, "fun main(p : ^node) : int = p^.value   # 🦀")
  vim.cmd("buffer lib.p22")
  expect_line(1, "typ node = { value : int }")

  vim.cmd("edit " .. folder .. "/a.ct")
  type_in({ "expose fdef f(): skip @ x" })
  expect_codes("E2101")
  vim.cmd("edit " .. folder .. "/a.pir")
  type_in({ "(" })
  expect_codes("E1001")
end

local passed, why = pcall(test)
io.stdout:write(passed and "Neovim: ok\n" or "Neovim: " .. tostring(why) .. "\n")
vim.cmd(passed and "quitall!" or "cquit")
