-- Goes on from the sample in docs/ffi.md: each kind of callback, by pointer, from Lua.
jit.off(true, true)
local adaptors, out = C.mini_by_pointer(), ffi.new("mini_value")
local whole = ffi.new("mini_value", C.MINI_KIND_LIST, ffi.cast("uintptr_t", list))

local function text(value)
    check(C.mini_format(value, 0, out))
    local shown = ffi.string(C.mini_string_data(out, nil))
    C.mini_release(out)
    return shown
end

local seen = {}
local host = ffi.new("mini_callbacks", {size = ffi.sizeof("mini_callbacks")})
host.visit = function(_, value, index) seen[tonumber(index)] = to_number(value) return C.MINI_OK end
host.test = function(_, value, _, passes) passes[0] = to_number(value) > 0 return C.MINI_OK end
host.map = function(_, value, _, result) result[0] = to_value(-to_number(value)) return C.MINI_OK end
host.fold = function(_, total, value, _, result)
    result[0] = to_value(to_number(total) - to_number(value))
    return C.MINI_OK
end

check(C.mini_items_each(whole, adaptors.visit, host))
assert(table.concat(seen, " ") == "10 2.5 -30")
check(C.mini_items_fold(whole, nil, adaptors.fold, host, out))
assert(to_number(out) == 37.5)
check(C.mini_list_map(list, adaptors.map, host))
assert(text(whole) == "[-10, -2.5, 30]")
check(C.mini_list_filter(list, adaptors.test, host, nil))
assert(text(whole) == "[30]")

-- Enough sorts and comparisons for the compiler to take an interest.
jit.on()
for round = 1, 300 do
    check(C.mini_list_put(list, to_value(round * 7919 % 1009 - 500)))
    sort(list, function(a, b) return a > b end)
end
local numbers = ffi.new("int64_t[301]")
check(C.mini_list_read_ints(list, 1, 301, numbers))
for at = 1, 300 do assert(numbers[at - 1] >= numbers[at]) end
print("done")
