-- Drives `cfdg lsp` from a real Neovim, set up by the lines in the manual.
-- With `cfdg` on the PATH, run it from the project's root:
--   nvim --headless -n -u NONE -i NONE -c "luafile editors/neovim/test.lua"

-- Debian 12 has Neovim 0.7, which has the parts of `vim.lsp.start` but not the function itself.
local client
vim.lsp.start = vim.lsp.start or function(config)
  client = client or vim.lsp.start_client(config)
  vim.lsp.buf_attach_client(0, client)
end

local function same(found, expected)
  assert(vim.deep_equal(found, expected), vim.inspect(found) .. " is not " .. vim.inspect(expected))
end

local function wait_for_problems(buffer, count)
  local has_them = function() return #vim.diagnostic.get(buffer) == count end
  assert(vim.wait(60000, has_them), vim.inspect(vim.diagnostic.get(buffer)))
  return vim.diagnostic.get(buffer)
end

--- Asks about the first place on a line where this text stands.
local function ask(method, line, text)
  vim.api.nvim_win_set_cursor(0, { line, vim.fn.getline(line):find(text, 1, true) - 1 })
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  params.range = { start = params.position, ["end"] = params.position }
  params.context = { includeDeclaration = true, diagnostics = {} }
  local _, response = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000))
  return response.result
end

local function test()
  local manual = table.concat(vim.fn.readfile("docs/editors.md"), "\n")
  assert(loadstring(manual:match("```lua\n(.-)```")))()
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.fn.writefile({ "shape Leaf(tint) { CIRCLE [hue tint sat 1 b 1] }" }, folder .. "/leaf.cfdg")
  local lines = { "import leaf.cfdg\r", "side = 2 ^ 3\r", "shape Tree { /* 🌳 */ Leaf(side) [rotat 9] }\r" }
  vim.fn.writefile(lines, folder .. "/tree.cfdg")

  vim.cmd("edit " .. folder .. "/tree.cfdg")
  local tree = vim.api.nvim_get_current_buf()
  same(vim.bo.fileformat, "dos")
  local problem = wait_for_problems(tree, 1)[1]
  same(vim.fn.getline(3):sub(problem.col + 1, problem.end_col), "rotat")

  vim.lsp.util.apply_workspace_edit(ask("codeAction", 3, "rotat")[1].edit, "utf-16")
  same(vim.fn.getline(3), "shape Tree { /* 🌳 */ Leaf(side) [rotate 9] }")
  wait_for_problems(tree, 0)

  same(ask("hover", 3, "side").contents.value, "```cfdg\nside = 2 ^ 3\n```\n\nIts value is `8`.")
  same(ask("completion", 3, "side")[1].label, "side")
  same(#ask("references", 2, "side"), 2)
  same(vim.tbl_map(function(symbol) return symbol.name end, ask("documentSymbol", 1, "i")), { "side", "Tree" })

  vim.lsp.util.jump_to_location(ask("definition", 3, "Leaf")[1], "utf-16")
  same({ vim.fn.expand("%:t"), vim.fn.expand("<cword>") }, { "leaf.cfdg", "Leaf" })
  vim.api.nvim_buf_set_text(0, 0, 11, 0, 11, { "more, " })
  assert(wait_for_problems(tree, 1)[1].message:find("takes 2 values"))
end

local passed, cause = xpcall(test, debug.traceback)
io.stdout:write(passed and "Neovim: passed\n" or cause .. "\n")
vim.cmd(passed and "qall!" or "cquit!")
