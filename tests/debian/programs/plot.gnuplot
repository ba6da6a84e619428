# The TikZ terminal is a Lua script, which gnuplot calls for every line and label.
set terminal lua tikz size 12cm,8cm
set title "Damped waves"
set grid
set samples 400
plot for [n=1:4] exp(-x/8)*sin(n*x) title sprintf("n = %d", n), '+' using 1:(cos($1)) every 20 with points
set isosamples 20
splot x*y with pm3d
set terminal lua tikz no_such_option
