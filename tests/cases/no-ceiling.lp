\ expect: unbounded
Maximize
 x + y
Subject To
 ratio: x - 2 y <= 1
 other: y - x <= 3
End
