* Two plants cannot supply what the two markets need. `coneyard solve` names the rows and bounds at fault.
NAME          SUPPLY
ROWS
 N  cost
 L  north
 L  south
 G  city
 G  coast
COLUMNS
    n_city    cost      4              north     1
    n_city    city      1
    n_coast   cost      6              north     1
    n_coast   coast     1
    s_city    cost      5              south     1
    s_city    city      1
    s_coast   cost      3              south     1
    s_coast   coast     1
RHS
    rhs       north     40             south     30
    rhs       city      50             coast     35
ENDATA
