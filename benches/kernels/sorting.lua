-- table.sort on numbers, strings and records, and a merge sort written in Lua.

local seed = 7
local function list_of(count, make)
  local list = {}
  for index = 1, count do
    seed = seed * 16807 % 2147483647
    list[index] = make(seed)
  end
  return list
end

local function merge_sort(list, first, last)
  if first == last then return { list[first] } end
  local middle = math.floor((first + last) / 2)
  local left, right = merge_sort(list, first, middle), merge_sort(list, middle + 1, last)
  local merged, i, j = {}, 1, 1
  while i <= #left or j <= #right do
    if j > #right or (i <= #left and left[i] <= right[j]) then
      merged[#merged + 1], i = left[i], i + 1
    else
      merged[#merged + 1], j = right[j], j + 1
    end
  end
  return merged
end

local numbers = list_of(80000, function(n) return n % 1000000 end)
local merged = merge_sort(numbers, 1, #numbers)
table.sort(numbers)
for index = 1, #numbers do assert(numbers[index] == merged[index]) end

local names = list_of(50000, function(n) return "user" .. n end)
table.sort(names)
for index = 2, #names do assert(names[index - 1] <= names[index]) end

local people = list_of(70000, function(n) return { age = n % 90, id = n } end)
local function younger(a, b)
  if a.age ~= b.age then return a.age < b.age end
  return a.id < b.id
end
table.sort(people, younger)
for index = 2, #people do assert(younger(people[index - 1], people[index])) end
