"""Synthetic orders with changeovers and a release. A unit takes a minute, and a day has 480."""

from tests.socks import MONDAY, TUESDAY, WEDNESDAY

TABLES = {
    "settings": f"setting,value\nkind,lots\nstart_date,{MONDAY}\nhours_per_week,40",
    "rates": "team,family,units_per_hour\nRed,Oats,60\nRed,Nuts,60",
    "changeovers": "from_family,to_family,minutes\nOats,Nuts,30\nNuts,Oats,90",
    "lots": f"""lot,family,units,due_date,release_date
a,Oats,120,{MONDAY},
b,Nuts,120,{TUESDAY},
c,Oats,120,{WEDNESDAY},{TUESDAY} 10:00""",
}

# a ends at 10:00 and b at 12:30. The line is clean by 14:00, and c starts on Tuesday at 10:00.
PLAN = "team,position,lot\nRed,1,a\nRed,2,b\nRed,3,c"
