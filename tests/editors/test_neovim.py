"""Neovim, headless, with exactly the set-up that docs/editors.md gives."""

import json
import os
import re
import shutil
import subprocess
import sysconfig

import pytest

from folders import ROOT

SESSION = """
local function await(what, condition) assert(vim.wait(60000, condition, 20), "no " .. what) end
local function errors() return vim.diagnostic.get(0, { severity = "ERROR" }) end
local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(vim.fn.getbufline(vim.fn.winbufnr(window), 1, "$"), "\\n")
    end
  end
end

local function session()
  local seen = {}
  await("diagnostics", function() return #errors() == 2 end)
  await("finished check", function()
    local shown = vim.inspect(vim.lsp.codelens.get(vim.fn.bufnr()))
    return shown:find("kept by") ~= nil and shown:find("stale") == nil
  end)
  local first = errors()[1]
  seen.underlined = vim.fn.getline(first.lnum + 1):sub(first.col + 1)
  vim.api.nvim_win_set_cursor(0, { first.lnum + 1, first.col })
  vim.lsp.buf.hover()
  await("hover", function() return floating_text() ~= nil end)
  seen.hover = floating_text()

  vim.ui.select = function(items, options, choose)
    seen.action = options.format_item(items[1])
    choose(items[1])
  end
  vim.lsp.buf.code_action()
  await("merge", function() return vim.bo.modified and #errors() == 0 end)
  vim.cmd("write")

  await("fresh lenses", function()
    local shown = vim.inspect(vim.lsp.codelens.get(vim.fn.bufnr()))
    return shown:find("kept by 3 of 3") ~= nil and shown:find("stale") == nil
  end)
  local lenses = {}
  for _, lens in ipairs(vim.lsp.codelens.get(vim.fn.bufnr())) do
    lenses[lens.command.command] = lens.command
  end
  local context = { bufnr = vim.fn.bufnr() }
  local source = vim.fn.bufnr()
  vim.lsp.commands["stmcheck.showStages"](lenses["stmcheck.showStages"], context)
  await("stages", function() return vim.fn.bufnr() ~= source end)
  seen.stages = table.concat(vim.fn.getline(1, "$"), "\\n")
  seen.status = vim.b[source].stmcheck
  vim.lsp.commands["stmcheck.showLocations"](lenses["stmcheck.showLocations"], context)
  seen.locations = vim.tbl_map(function(item) return item.text end, vim.fn.getqflist())
  return seen
end

local ok, seen = pcall(session)
vim.fn.writefile({ vim.json.encode(ok and seen or { failure = seen }) }, "seen.json")
vim.cmd("qall!")
"""


@pytest.mark.needs("nvim")
@pytest.mark.parametrize("line_end", ["\n", "\r\n"], ids=["lf", "crlf"])
def test_the_documented_set_up_from_diagnostic_to_merge(tmp_path, line_end):
    (setup,) = re.findall(r"```lua\n(.*?)```", (ROOT / "docs/editors.md").read_text(), re.DOTALL)
    (tmp_path / "init.lua").write_text(setup)
    (tmp_path / "session.lua").write_text(SESSION)
    ledger = tmp_path / "Ledger.hs"
    ledger.write_text((ROOT / "examples/Ledger.hs").read_text(), newline=line_end)
    search_path = os.pathsep.join([sysconfig.get_path("scripts"), os.defpath])
    command = [shutil.which("nvim"), "--headless", "-n", "-i", "NONE", "-u", "init.lua"]
    subprocess.run(
        [*command, ledger.name, "-c", "luafile session.lua"],
        cwd=tmp_path,
        env={"HOME": str(tmp_path), "PATH": search_path},
        stdin=subprocess.DEVNULL,
        check=True,
        timeout=300,
    )

    seen = json.loads((tmp_path / "seen.json").read_text())
    assert "failure" not in seen, seen["failure"]
    assert seen["underlined"].startswith("atomically")
    assert "sum shTab == shSum" in seen["hover"]
    assert seen["action"].startswith("Merge")
    merged = "  atomically $ do\n    modifyTVar' shTab (n :)\n    modifyTVar' shSum (+ n)\n"
    assert merged.replace("\n", line_end).encode() in ledger.read_bytes()
    assert "shSum" in seen["stages"]
    assert re.fullmatch(r"STM: \d+ proved", seen["status"])
    assert sum("atomically" in line for line in seen["locations"]) == 3
