\ expect: optimal 2137/104
Maximize
 profit: 5 chairs + 4 tables + stools - waste
Subject To
 wood: 6 chairs + 4 tables + 2 stools <= 25
 hours: chairs + 2 tables + stools <= 6
 mix: chairs - tables + waste >= 4
 scrap: waste - 0.1 chairs = 0.2
End
