-- Tests examples/lua_module.c. Each test must leave no byte of the library's, and none of its values.
local allocator = require("allocator")
local new = require("minilist").new

local watched = setmetatable({}, { __mode = "k" })

-- A value that must be gone when its test ends.
local function record(key, name)
    local made = { key = key, name = name }
    watched[made] = true
    return made
end

-- One round finalizes a list, and the next frees its values, which may hold lists in turn.
local function collect()
    for _ = 1, 4 do collectgarbage() end
end

local passed = 0
local function test(name, run)
    run()
    collect()
    assert(allocator.bytes() == 0, name .. ": the library's memory leaked")
    assert(next(watched) == nil, name .. ": a value leaked")
    passed = passed + 1
end

local function same(actual, expected)
    if actual ~= expected then error(("got %s, not %s"):format(actual, expected), 2) end
end

local function fails(message, ...)
    local succeeded, problem = pcall(...)
    assert(not succeeded and problem:find(message, 1, true), problem)
end

local function show(list)
    local words = {}
    for _, value in list:nodes() do
        words[#words + 1] = type(value) == "table" and value.name or tostring(value)
    end
    return table.concat(words, " ")
end

local function records()
    return new(record(3, "a"), record(1, "b"), record(2, "c"), record(1, "d"), record(3, "e"))
end

test("indexing", function()
    local thing = record(1, "thing")
    local list = new(1, 2.5, "three", false, nil, thing)
    same(#list, 6)
    same(show(list), "1 2.5 three false nil thing")
    same(list[-1], thing)
    same(list[7], nil)
    same(list.unknown, nil)
    list[6], list[7] = "six", 7
    same(show(list), "1 2.5 three false nil six 7")
    fails("index 9 is outside", function() list[9] = record() end)
    fails("minilist.list expected", list.sort, {}, print)
    fails("function expected", list.sort, list)
end)

test("a loop removes its own element", function()
    local list, visited = new(1, 2, 3, 4, 5, 6, 7, 8), 0
    for node, value in list:nodes() do
        if value % 2 == 0 then node:remove() end
        visited = visited + 1
        same(node:get(), visited)
    end
    same(visited, 8)
    same(show(list), "1 3 5 7")
    for node in list:nodes() do node:remove() end
    same(show(list), "")
end)

test("a node outlives its list", function()
    local step, list = records():nodes()
    local node = step(list)
    list = nil
    collect()
    same(node:get().name, "a")
    same(step(nil, node), nil)
    assert(not pcall(node.remove, node))
end)

-- For each method: its function, its result, the list afterwards, and how many questions it asks.
local methods = {
    sort = { function(a, b) return a.key < b.key end, nil, "b d c a e", 8 },
    filter = { function(item) return item.key > 1 end, nil, "a c e", 5 },
    find = { function(item) return item.key == 2 end, 3, "a b c d e", 3 },
    search = { function(item) return item.name < "d" end, 4, "a b c d e", 3 },
}

for name, case in pairs(methods) do
    local answer, result, after, questions = table.unpack(case, 1, 4)

    -- Runs the method with a function that calls `interrupt` before its nth answer.
    local function interrupted(list, nth, interrupt)
        return list[name](list, function(...)
            nth = nth - 1
            if nth == 0 then interrupt() end
            return answer(...)
        end)
    end

    test(name, function()
        local list = records()
        same(list[name](list, answer), result)
        same(show(list), after)
        same(new()[name](new(), error), name == "search" and 1 or nil)
    end)

    test(name .. " yields at every question", function()
        local list, yields = records(), 0
        local resume = coroutine.wrap(function()
            return "done", list[name](list, function(...) return answer(coroutine.yield(...)) end)
        end)
        local first, second = resume()
        while first ~= "done" do
            same(show(list), "a b c d e")
            collect()
            yields = yields + 1
            first, second = resume(first, second)
        end
        same(yields, questions)
        same(second, result)
        same(show(list), after)
    end)

    for nth = 1, questions do
        test(name .. " raises", function()
            local list = records()
            local before = allocator.bytes()
            fails("planted", interrupted, list, nth, function() error("planted") end)
            same(allocator.bytes(), before)
            same(show(list), "a b c d e")
        end)

        test(name .. " yields and is never resumed", function()
            local list, thread = records(), coroutine.create(interrupted)
            assert(coroutine.resume(thread, list, nth, coroutine.yield))
            same(coroutine.status(thread), "suspended")
            list[6] = 6
            same(show(list), "a b c d e 6")
        end)

        test(name .. " raises in a coroutine that is never closed", function()
            assert(not coroutine.resume(coroutine.create(interrupted), records(), nth, error))
        end)

        test(name .. " has its list changed", function()
            local grown, emptied = records(), records()
            local succeeded = pcall(interrupted, grown, nth, function() grown[6] = record(0, "f") end)
            same(succeeded, name == "find" or name == "search")
            same(show(grown), "a b c d e f")
            pcall(interrupted, emptied, nth, function()
                for node in emptied:nodes() do node:remove() end
            end)
            same(#emptied, 0)
        end)
    end
end

test("a long list agrees with table.sort", function()
    local list, plain = new(), {}
    for i = 1, 3000 do list[i], plain[i] = i * 7919 % 1009, i * 7919 % 1009 end
    list:sort(function(a, b) return a < b end)
    table.sort(plain)
    for i, value in ipairs(plain) do
        same(list[i], value)
        if value ~= plain[i - 1] then same(list:search(function(x) return x < value end), i) end
    end
    same(list:search(function() return true end), 3001)
    same(list:find(function() return false end), nil)
end)

local nth, refusals = 0, nil
repeat
    nth = nth + 1
    test("memory is refused", function()
        allocator.refuse(nth)
        local succeeded, outcome = pcall(function()
            local list = records()
            list[6] = record(0, "f")
            list:sort(methods.sort[1])
            list:filter(methods.filter[1])
            return show(list)
        end)
        refusals = allocator.allow()
        if succeeded then same(outcome, "c a e") else assert(outcome:find("memory"), outcome) end
    end)
until refusals == 0
assert(nth > 10)

print(("The Lua module: %d passed"):format(passed))
