"""Synthetic orders that are small enough to check by hand, with every optional table in use.

Neither team learns, so a lot takes its units ÷ k minutes. A working day has 480.
"""

MONDAY, TUESDAY, WEDNESDAY = "2127-06-02", "2127-06-03", "2127-06-04"

TABLES = {
    "settings": f"setting,value\nkind,lots\nname,Socks\nstart_date,{MONDAY}\nhours_per_week,40",
    "curves": """team,family,k,p,r
Red,Plain,1,0,0
Red,Wool,1,0,0
Blue,Plain,1,0,0
Blue,Wool,0.5,0,0""",
    "products": "product,family,complexity\nTennis,Plain,1\nHiking,,3\nOffice,,1",
    "lots": f"""lot,family,product,units,due_date
a,Plain,,240,{MONDAY}
b,Wool,,240,{MONDAY}
c,,Tennis,240,{TUESDAY}
d,Wool,,120,{MONDAY}
e,Plain,,480,{TUESDAY}
f,Wool,,120,{WEDNESDAY}""",
    "lot_times": "lot,Red,Blue\nf,-,",
    "observations": "team,family,minutes,units\nRed,Plain,30,29",
    "closures": "date,team,name\n2127-06-06,,Fair",
    "workers": "worker,name\nM1,Mia",
    "team_members": "worker,team\nM1,Red",
}

# Red ends at 240, 480 and 720. Blue ends at 480, 720 and 960, so d is 240 minutes late.
PLAN = "team,position,lot\nRed,1,a\nRed,2,b\nRed,3,c\nBlue,1,e\nBlue,2,d\nBlue,3,f"
