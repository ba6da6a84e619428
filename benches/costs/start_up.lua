-- Start-up: 5,000 times, a state is made, opens every library, runs a line and is closed.

assert(host.fresh_states(5000, "return #string.rep('x', 3)") == 15000)
