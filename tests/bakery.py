"""A small synthetic bakery: four people on two named shifts, for two weeks from a Monday."""

TABLES = {
    "settings": """setting,value
kind,roster
start_date,2127-06-02
days,14
time_zone,America/Sao_Paulo
hourly_rate,10
night_premium_pct,20
min_rest_hours,11
max_consecutive_days,5
""",
    "rule_sets": "rule_set,from,max_weekly_hours\nAgreement,2127-01-01,48\n",
    "holidays": "date,name\n2127-06-05,Saint's day\n",
    "shifts": "shift,start,end,break_minutes\nDawn,04:00,12:00,\nEve,15:00,23:00,30\n",
    "crews": "crew,pattern,from\nRelief,,\n",
    "workers": """worker,name,skills,hourly_rate,max_shifts
R1,Rita,oven,12,
R2,Raúl,oven; van,,
R3,Rosa,,,8
R4,Rui,,,
""",
    "demand": "weekday,shift,workers,skill\nMon-Sat,Dawn,1,oven\nMon-Fri,Eve,1,\n",
    "requests": "worker,date,request\nR1,2127-06-07,day off\n",
    "history": "worker,date,shift\nR4,2127-06-01,Eve\n",
}
ROWS = {
    "R1": "DDDDD..DDDDD..",
    "R2": ".....D......D.",
    "R3": "EEEE...EEEE...",
    "R4": "....E.........",  # which leaves the second Friday's Eve open
}
PLAN = "worker,day,shift\n" + "".join(
    f"{worker},{day},{'Dawn' if code == 'D' else 'Eve'}\n"
    for worker, row in ROWS.items()
    for day, code in enumerate(row, 1)
    if code != "."
)
RESEARCH_FILE = """# A synthetic instance in Curtois and Qu's format
SECTION_HORIZON
7

SECTION_SHIFTS
E,480,
L,600,E

SECTION_STAFF
A,E=7|L=2,2880,960,4,2,2,1
B,E=7|L=0,2400,0,5,1,1,0

SECTION_DAYS_OFF
A,-0,6
B,3

SECTION_SHIFT_ON_REQUESTS
A,1,L,2

SECTION_SHIFT_OFF_REQUESTS
B,1,E,3

SECTION_COVER
""" + "".join(f"{day},E,1,100,1\n{day},L,{int(day < 2)},50,4\n" for day in range(7))
