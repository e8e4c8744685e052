g3 1 1 0	# u = 2 y + (if x > 0 then log(x) else x); minimize (u - 1)^2 + max(y, -5)^2, 0.1 <= y <= 4
 2 1 1 1 0
 0 1 0 0 0 0
 0 0
 0 2 0
 0 0 0 1
 0 0 0 0 0
 1 2
 0 0
 0 0 1 0 0
S4 1 scaling_factor
0 2.5
V2 1 0
1 2
o35
o29
v0
n0
o43
v0
v0
C0
n0
O0 0
o0
o5
o1
v2
n1
n2
o5
o12
2
v1
n-5
n2
d1
0 0.25
x1
0 -1
r
0 0.1 4
b
0 -Infinity inf
3
k1
0
J0 1
1 1
G0 2
0 0
1 0
