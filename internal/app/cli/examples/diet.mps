* The cheapest daily ration that gives enough energy, protein and calcium.
NAME          DIET
ROWS
 N  cost
 G  energy
 G  protein
 G  calcium
COLUMNS
    oats      cost         0.3   energy       380
    oats      protein       13   calcium       50
    milk      cost         0.1   energy        60
    milk      protein        3   calcium      120
    beans     cost         0.4   energy       330
    beans     protein       22   calcium       80
    cheese    cost         1.2   energy       400
    cheese    protein       25   calcium      700
RHS
    need      energy      2000   protein       90
    need      calcium     1000
BOUNDS
 UP most      oats           3
 UP most      milk           5
ENDATA
