g3 1 1 0	# the largest open box from 12 square metres of card
 3 2 1 1 0
 1 1
 0 0
 3 3 3
 0 0 0 1
 0 0 0 0 0
 5 3
 0 0
 1 0 0 0 0
S0 1 priority
0 3
S5 1 scaling_factor
0 0.5
V3 0 0	# the base
o2
v0
v1
C0
o54
3
v3
o2
n2
o2
v0
v2
o2
n2
o2
v1
v2
C1
n0
O0 1
o2
v3
v2
d1
0 0.25
x3
0 1
1 1.5
2 1
r
1 12
0 1 10
b
2 0
0 0 5
1 7
k2
2
4
J0 3
0 0
1 0
2 0
J1 2
0 1
1 1
G0 3
0 0
1 0
2 0
