\ expect: infeasible
Minimize
 cost: 3 north + 2 south
Subject To
 demand: north + south >= 10
 balance: north - south <= 9
 crew: 2 south <= 7
Bounds
 north <= 6
End
