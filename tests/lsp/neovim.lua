-- Uses each feature of the server by Neovim's own keys, and prints what happened as JSON.

local seen = { types = {} }

local function await(what, condition)
  assert(vim.wait(60000, condition, 20), "no " .. what)
end

local function press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "mtx", false)
end

local function edit_by(keys)
  local before = vim.b.changedtick
  press(keys)
  await("edit after " .. keys, function() return vim.b.changedtick > before end)
end

local function colour_at(line, column)
  local function token() return (vim.lsp.semantic_tokens.get_at_pos(0, line, column) or {})[1] end
  await("colours", token)
  return token().type
end

for _, path in ipairs(vim.fn.glob("compilers/**/*.*", false, true)) do
  seen.types[path] = vim.filetype.match({ filename = vim.fs.abspath(path) })
end

vim.cmd.edit("compilers/test.tac")
seen.tac_colour = colour_at(0, 1)

vim.cmd.edit("compilers/programs/test.c")
seen.colour = colour_at(1, 6)
await("diagnostics", function() return #vim.diagnostic.get(0) > 0 end)
seen.code = vim.diagnostic.get(0)[1].code

vim.ui.select = function(items, _, choose) choose(items[1]) end
edit_by("7Ggra")
await("end of the error", function() return #vim.diagnostic.get(0) == 0 end)

vim.ui.input = function(_, answer) answer("sum") end
edit_by("1G0wgrn")
seen.text = table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n") .. "\n"

press("grr")
await("references", function() return #vim.fn.getqflist() > 0 end)
seen.references = vim.tbl_map(function(item) return item.lnum end, vim.fn.getqflist())

io.stdout:write(vim.json.encode(seen))
