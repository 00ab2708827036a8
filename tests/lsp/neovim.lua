-- A session in Neovim, after the set-up of docs/editor.md. The file is the PROGRAM of tests/lsp.rs.

local function await(what, holds)
  assert(vim.wait(60000, function() return holds() and true or false end, 20), "gave up waiting for " .. what)
end

local function line(n)
  return vim.api.nvim_buf_get_lines(0, n - 1, n, true)[1]
end

local function point_at(n, text)
  vim.api.nvim_win_set_cursor(0, { n, line(n):find(text, 1, true) - 1 })
end

-- The text under each diagnostic of a severity.
local function marked(severity)
  local texts = vim.tbl_map(function(it)
    return line(it.lnum + 1):sub(it.col + 1, it.end_col)
  end, vim.diagnostic.get(0, { severity = severity }))
  table.sort(texts)
  return table.concat(texts, " | ")
end

local function verdicts_have(text)
  return function()
    vim.cmd("doautocmd CursorHold")
    local titles = vim.tbl_map(function(lens) return lens.command.title end, vim.lsp.codelens.get(0))
    return table.concat(titles, "\n"):find(text, 1, true) ~= nil
  end
end

local function session()
  vim.cmd("edit " .. vim.fn.fnameescape(vim.env.PROGRAM))
  await("the failure", function() return marked("WARN"):find("text$") end)
  await("the verdicts", verdicts_have("Typed Racket: stuck behavioral-cast"))

  point_at(3, "text")
  vim.lsp.buf.hover()
  await("the type", function() return #vim.api.nvim_list_wins() == 2 end)
  local float = vim.api.nvim_list_wins()[2]
  local shown = table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(float), 0, -1, true), "\n")
  assert(shown:find("text: any", 1, true), shown)
  vim.api.nvim_win_close(float, true)

  vim.lsp.buf.definition()
  await("the jump", function() return vim.fn.line(".") == 2 end)
  assert(line(2):sub(vim.fn.col(".")):find("^text:"), "the jump missed the name")

  point_at(1, "number")
  vim.ui.select = function(actions, _, choose) choose(actions[1], 1) end
  vim.lsp.buf.code_action()
  await("the edit", function() return line(1):find("(n: any): number", 1, true) ~= nil end)
  await("the new verdicts", verdicts_have("Typed Racket: value 1"))
  await("the failure to go", function() return #vim.diagnostic.get(0) == 0 end)

  vim.api.nvim_buf_set_lines(0, 3, 3, true, { "while (true) {}" })
  await("the fuel to end", verdicts_have("Transient: out-of-fuel"))
  vim.api.nvim_buf_set_lines(0, 3, 4, true, { "/* 😀 */ nowhere; /* 日本 */ nobody;" })
  await("two errors", function() return marked("ERROR") == "nobody | nowhere" end)
end

local passed, problem = pcall(session)
io.stdout:write(passed and "passed" or problem .. "\n" .. vim.inspect(vim.diagnostic.get(0)))
vim.cmd("qall!")
