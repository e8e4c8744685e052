g3 1 1 0	# minimize x^2 + y^2 + w^2 with x >= 1 as a constraint, and bounds y >= 2, w <= -3
 3 1 1 0 0
 0 1
 0 0
 0 3 0
 0 0 0 1
 0 0 0 0 0
 1 3
 0 0
 0 0 0 0 0
C0
n0
O0 0
o54
3
o5
v0
n2
o5
v1
n2
o5
v2
n2
r
2 1
b
3
2 2
1 -3
k2
1
1
J0 1
0 1
G0 3
0 0
1 0
2 0
