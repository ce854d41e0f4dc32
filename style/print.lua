-- For the PDF of both editions. Pictures float, and would queue up pages behind their text.
-- So those that wait are placed before the paragraph that first mentions another.
local function flush_before_headings(blocks)
  local position = #blocks
  while position > 0 and blocks[position].t == "Header" do
    -- A chapter's page break has placed them all, and a flush there can leave a blank page.
    if blocks[position].level == 1 then return end
    position = position - 1
  end
  blocks:insert(position + 1, pandoc.RawBlock("typst", "#place.flush()"))
end

-- A short listing stays whole, so that no picture floats into the middle of it.
function CodeBlock(code)
  if select(2, code.text:gsub("\n", "")) >= 25 then return nil end
  return { pandoc.RawBlock("typst", "#block(breakable: false)["), code, pandoc.RawBlock("typst", "]") }
end

function Pandoc(document)
  local blocks, seen = pandoc.Blocks({}), {}
  for _, block in ipairs(document.blocks) do
    local first = false
    local function note(label)
      if label:match("^fig%-") and not seen[label] then seen[label], first = true, true end
    end
    block:walk({
      Cite = function(cite) note(cite.citations[1].id) end,
      Link = function(link) note(link.target:sub(2)) end,
    })
    if first then flush_before_headings(blocks) end
    blocks:insert(block)
  end
  document.blocks = blocks
  return document
end
