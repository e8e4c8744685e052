# The performance profile of Dolan and Moré (Mathematical Programming 91, 2002), from the output of
# `peers`. Run it in the folder that holds peers.txt.
set terminal svg size 720,440 background 'white'
set output 'profile.svg'
set logscale x
set xrange [1:1e4]
set yrange [0:1]
set grid
set key bottom right
set xlabel 'time, as a multiple of the fastest solver on the problem'
set ylabel 'share of the problems solved'

stats [*:*][*:*] 'peers.txt' using 2 nooutput
never = 1e30
cost(s) = strcol(3*s + 1) eq 'solved' ? column(3*s + 3) : never
least(a, b) = a < b ? a : b
multiple(s) = cost(s) < never ? least(cost(s)/least(cost(1), least(cost(2), cost(3))), 1e5) : 1e5
plot for [s = 1:3] 'peers.txt' using (multiple(s)):(cost(s) < never ? 1.0/STATS_records : 0) \
    smooth cumulative with steps linewidth 2 title word('kkt SLSQP Ipopt', s)
