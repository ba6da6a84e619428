print(os.date("!%Y-%m-%d %H:%M:%S %j %a %b %%", 1000000000)) --> 2001-09-09 01:46:40 252 Sun Sep %
local parts = os.date("!*t", 86400 * 59)
print(parts.year, parts.month, parts.day, parts.hour, parts.wday, parts.yday, parts.isdst)
--> 1970  3  1  0  1  60  false
local date = { year = 2001, month = 14, day = -3 }
print(os.time(date) == os.time(os.date("*t", os.time(date))), date.year, date.month, date.day, date.hour)
--> true  2002  1  28  12
print(os.difftime(10, 4), math.type(os.time()), math.type(os.clock())) --> 6.0  integer  float
print(pcall(os.date, "%Q")) --> false  bad argument #1 to 'os.date' (invalid conversion specifier '%Q')
print(pcall(os.date, "%Y", 1 << 60)) --> false  date result cannot be represented in this installation
print(pcall(os.time, { year = 2000 })) --> false  field 'month' missing in date table
print(pcall(os.time, { year = 2000, month = 1.5, day = 1 })) --> false  field 'month' is not an integer
print(pcall(os.time, { year = 1 << 40, month = 1, day = 1 })) --> false  field 'year' is out-of-bound
