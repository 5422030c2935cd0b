g3 1 1 0	# a market, with the auxiliary variables that Pyomo adds
 4 4 0 0 2	# variables, rows, objectives, ranges, equations
 1 0 2 0 0 0	# nonlinear rows, objectives; complementarity conditions
 0 0
 1 0 0
 0 0 0 1
 0 0 0 0 0
 8 0	# nonzeros in the rows and the objective
 0 0
 0 0 0 0 0
C0	# market.bv = output - 6/price
o3
n6
v0
C1	# profit.bv = 1 + output - price
n0
C2
n0
C3
n0
x2
0 1
1 1
r
4 0
4 1
5 1 1
5 1 2
b
2 0
2 0
3
3
k3
2
4
6
J0 3
0 0
1 -1
2 1
J1 3
0 1
1 -1
3 1
J2 1
2 1
J3 1
3 1
