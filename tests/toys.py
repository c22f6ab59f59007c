"""A synthetic toy works in which all four planners meet. Its three days start on a Monday."""

from tests.workshop import MONDAY, RANGES

_PEOPLE = "T1,Tea\nT2,Teo\nT3,Tim\nT4,Tom\nT5,Tula"
_SHIFTS = "shift,start,end\nEarly,06:00,14:00\nHalf,08:00,12:00"

# Tea and Teo work the line, and Tula is a team of her own on half days. Tim and Tom are free.
ROSTER = {
    "settings": f"setting,value\nkind,roster\nstart_date,{MONDAY}\ndays,3\nmin_rest_hours,11",
    "shifts": _SHIFTS,
    "workers": "worker,name,latest_start\n" + _PEOPLE.replace("\n", ",06:00\n") + ",",
    "demand": "shift,workers\nEarly,2\nHalf,1",
    "requests": f"worker,date,request\nT4,{MONDAY},day off",
    "plan": "worker,day,shift\n"
    + "".join(f"T1,{d},Early\nT2,{d},Early\nT5,{d},Half\n" for d in (1, 2, 3)),
}
LINE = {
    "settings": "setting,value\nkind,line\nname,Cars\ncycle_time,30",
    "tasks": """task,name,time,predecessors,actions,force_pct
w,Fit wheels,28,,36,10
p,Paint,14,w,6,0
b,Box,10,p,3,0""",
    "task_times": "task,T1,T2,T3,T4\nw,28,29,30,31\np,14,14,14,14\nb,10,10,10,-",
    "plan": "station,worker,task\n1,T1,w\n2,T2,p\n2,T2,b",
}
ROTATION = {
    "settings": f"""setting,value
kind,rotation
start_date,{MONDAY}
days,3
intervals_per_shift,4
from_roster,yes""",
    "posts": "post,load_kg,floor_knuckle,noise_db\nS2,20,1,88",
    "staffing": "post,Early,Half\nS1,1,0\nS2,1,0",
    "capacities": f"worker,{RANGES}\n" + "".join(f"T{n},20,,,,,\n" for n in range(1, 5)),
    "plan": "worker,day,shift,interval,post\n"
    + "".join(
        f"T1,{d},Early,{n},S{2 - n % 2}\nT2,{d},Early,{n},S{1 + n % 2}\nT5,{d},Half,{n},\n"
        for d in (1, 2, 3)
        for n in (1, 2, 3, 4)
    ),
}
LOTS = {
    "settings": f"setting,value\nkind,lots\nname,Dolls\nstart_date,{MONDAY}\nhours_per_week,20",
    "curves": "team,family,k,p,r\nSewing,Doll,1,0,0",
    "lots": f"lot,family,units,due_date\nd1,Doll,240,{MONDAY}",
    "team_members": "worker,team\nT5,Sewing",
    "plan": "team,position,lot\nSewing,1,d1",
}
