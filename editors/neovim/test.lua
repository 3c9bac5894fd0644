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

--- Asks about the first place on a line where this text stands, with any more parameters.
local function ask(method, line, text, more)
  vim.api.nvim_win_set_cursor(0, { line, vim.fn.getline(line):find(text, 1, true) - 1 })
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  params.range = { start = params.position, ["end"] = params.position }
  params.context = { includeDeclaration = true, diagnostics = {} }
  method = method:find("/") and method or "textDocument/" .. method
  local _, response = next(vim.lsp.buf_request_sync(0, method, vim.tbl_extend("force", params, more or {}), 60000))
  return response.result, response.error
end

local function each(list, field)
  return vim.tbl_map(function(member) return member[field] end, list)
end

--- Colours, chances, folds, lints and a missing shape, in a design of its own.
local function test_aids(folder)
  local lines = { "startshape Vine", "spare = 1", "shape Vine", "rule 3 {", "  /* é */ Bud [b 1 s 0.5 sat 1]", "}", "rule { }" }
  vim.fn.writefile(lines, folder .. "/vine.cfdg")
  vim.cmd("edit " .. folder .. "/vine.cfdg")
  same(each(wait_for_problems(0, 2), "code"), { "unused-variable", "undefined-shape" })
  local all = { start = { line = 0, character = 0 }, ["end"] = { line = 99, character = 0 } }
  same(each(ask("inlayHint", 1, "s", { range = all }), "label"), { "75%", "25%" })
  same(each(ask("foldingRange", 1, "s"), "startLine"), { 2, 3 })
  same(#ask("documentHighlight", 1, "Vine"), 2)

  local blue = { red = 0, green = 0, blue = 1, alpha = 1 }
  local picked = ask("colorPresentation", 1, "s", { range = ask("documentColor", 1, "s")[1].range, color = blue })[1]
  local edits = vim.list_extend({ picked.textEdit }, picked.additionalTextEdits)
  vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), "utf-16")
  same(vim.fn.getline(5), "  /* é */ Bud [hue 240 sat 1 b 1 s 0.5]")

  vim.lsp.util.apply_workspace_edit(ask("codeAction", 5, "Bud")[1].edit, "utf-16")
  same(vim.fn.getline(8, "$"), { "", "shape Bud {", "  SQUARE []", "}" })
  vim.lsp.util.apply_workspace_edit(ask("codeAction", 2, "spare")[2].edit, "utf-16")
  same(vim.fn.getline(2), "// allow(unused-variable)")
  wait_for_problems(0, 0)
end

--- A rename from a library, into a design that is open and one that is not.
local function test_rename(folder, tree)
  vim.fn.writefile({ "import @l leaf.cfdg", "/* caf\233 */ shape Bush { l::Leaf(1) [] }" }, folder .. "/bush.cfdg")
  same(#ask("references", 1, "Leaf"), 3)
  same(ask("prepareRename", 1, "Leaf").placeholder, "Leaf")
  same(select(2, ask("rename", 1, "Leaf", { newName = "loop" })).message, "`loop` is a keyword")
  vim.lsp.util.apply_workspace_edit(ask("rename", 1, "Leaf", { newName = "Blüte" }), "utf-16")
  same(vim.fn.getbufline(tree, 3)[1], "shape Tree { /* 🌳 */ Blüte(side) [rotate 9] }")
  same(vim.fn.getbufline(folder .. "/bush.cfdg", 2)[1], "/* café */ shape Bush { l::Blüte(1) [] }")
  same(each(ask("workspace/symbol", 1, "s", { query = "blü" }), "name"), { "Blüte" })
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
  same(ask("signatureHelp", 3, "side").signatures[1].label, "shape Leaf(tint)")
  same(#ask("references", 2, "side"), 2)
  same(each(ask("documentSymbol", 1, "i"), "name"), { "side", "Tree" })

  vim.lsp.util.jump_to_location(ask("definition", 3, "Leaf")[1], "utf-16")
  same({ vim.fn.expand("%:t"), vim.fn.expand("<cword>") }, { "leaf.cfdg", "Leaf" })
  test_rename(folder, tree)
  vim.api.nvim_buf_set_text(0, 0, 13, 0, 13, { "more, " })
  -- The rename reaches the buffers one by one, and may have left another problem for a moment.
  local has_count = function()
    local found = vim.diagnostic.get(tree)
    return #found == 1 and found[1].message:find("takes 2 values") ~= nil
  end
  assert(vim.wait(60000, has_count), vim.inspect(vim.diagnostic.get(tree)))
  test_aids(folder)
end

local passed, cause = xpcall(test, debug.traceback)
io.stdout:write(passed and "\nNeovim: passed\n" or cause .. "\n")
vim.cmd(passed and "qall!" or "cquit!")
