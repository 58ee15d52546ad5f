-- For wrk: requests each line of a file in turn, and complains of any status but 200.
local requests, at, complained = {}, 0, false

function init(args)
  for path in io.lines(args[1]) do requests[#requests + 1] = wrk.format(nil, path) end
  math.randomseed(os.time())
  at = math.random(#requests)
end

function request()
  at = at % #requests + 1
  return requests[at]
end

function response(status)
  if status ~= 200 and not complained then
    complained = true
    print("unexpected status " .. status)
  end
end
