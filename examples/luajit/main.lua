-- Calls fusionset through LuaJIT's FFI. Install the library where the dynamic loader finds it,
-- then run: luajit main.lua
local ffi = require("ffi")

ffi.cdef([[
typedef struct fs_set fs_set;
fs_set *fs_new(void);
void fs_free(fs_set *set);
int32_t fs_insert(fs_set *set, uint64_t key);
uint64_t fs_len(const fs_set *set);
uint64_t fs_rank(const fs_set *set, uint64_t key);
bool fs_select(const fs_set *set, uint64_t rank, uint64_t *out);
bool fs_pred(const fs_set *set, uint64_t key, uint64_t *out);
const char *fs_strerror(int32_t status);
]])
local lib = ffi.load("fusionset")

local set = lib.fs_new()
assert(set ~= nil, "out of memory")

-- A Lua number is a double, which cannot tell 2^53 from 2^53 + 1. A ULL literal can.
local big = 9007199254740992ULL
for _, key in ipairs({ big + 1, 7, big }) do
  local status = lib.fs_insert(set, key)
  assert(status >= 0, ffi.string(lib.fs_strerror(status)))
end

local function show(name, value)
  print(name .. " " .. tostring(value):gsub("ULL$", ""))
end

show("length", lib.fs_len(set))
show("rank", lib.fs_rank(set, big + 1))
local key = ffi.new("uint64_t[1]")
if lib.fs_select(set, 2, key) then show("select", key[0]) end
if lib.fs_pred(set, big + 1, key) then show("pred", key[0]) end
lib.fs_free(set)
