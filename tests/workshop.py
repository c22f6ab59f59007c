"""A synthetic plant that is small enough to check by hand, with every optional table in use."""

from planning.sheets.sheet import Sheet

RANGES = "floor_knuckle,floor_shoulder,floor_reach,knuckle_shoulder,knuckle_reach,shoulder_reach"
# Far ahead, because a plan whose days are past no longer notices changes to its inputs.
MONDAY, TUESDAY = "2127-06-02", "2127-06-03"
# Each of these is health data, and appears nowhere else in the plant.
HEALTH_DATA = ("23.457", "31.573", "17.891", "slipped disc", "surgery", "Convalescent")

TABLES = {
    "settings": f"setting,value\nkind,rotation\nstart_date,{MONDAY}\ndays,2\nintervals_per_shift,2",
    "shifts": "shift,start,end\nEarly,06:00,14:00\nNight,22:00,06:00",
    "posts": f"""post,name,load_kg,{RANGES}
SAW,Saw,36,1,0,0,0,0,0
PACK,Packing,10,0,0,0,1,0,0
DESK,Desk,0,0,0,0,0,0,0""",
    "staffing": "post,Early,Night\nSAW,1,1\nPACK,1,1\nDESK,1,0",
    "capacity_groups": f"group,{RANGES}\nConvalescent,17.891,15,15,15,15,15",
    "workers": f"""worker,name,{RANGES},shift,group
A,Ana,20,20,20,20,20,20,Early,
B,Bo,30,30,23.457,30,30,30,Early,
C,Cy,,,,,,,Early,Convalescent
D,Di,40,40,40,40,40,40,Night,
E,Ed,36,36,36,36,36,36,Night,
0123,Flo,25,25,25,25,25,25,Night,""",
    "post_capacities": f"worker,post,{RANGES}\nE,PACK,30,30,30,31.573,30,30",
    "restrictions": "worker,post,reason\nC,SAW,slipped disc",
    "absences": f"worker,from,to,reason\n0123,{TUESDAY},{TUESDAY},surgery",
}
# Ana stays on the saw, which puts her at 36 / 20 = 1.8.
_POSTS = {"A": "SAW", "B": "PACK", "C": "DESK", "D": "SAW", "E": "PACK", "0123": ""}
PLAN = "worker,day,shift,interval,post\n" + "\n".join(
    f"{worker},{day},{'Early' if worker in 'ABC' else 'Night'},{interval},{post}"
    for worker, post in _POSTS.items()
    for day in (1, 2)
    for interval in (1, 2)
    if (worker, day) != ("0123", 2)
)


def files(**changes):
    """The plant as CSV files. A change replaces a table's text, or with None leaves it out."""
    tables = TABLES | changes
    return [(f"{name}.csv", text.encode()) for name, text in tables.items() if text is not None]


def write_to(folder, **changes):
    folder.mkdir(exist_ok=True)
    for name, content in files(**changes):
        (folder / name).write_bytes(content)
    return folder


def sheets():
    """The plant as grids of cells, in which numbers are numbers."""

    def cell(text):
        is_number = text.replace(".", "").isdigit() and text != "0123"
        return float(text) if is_number else text or None

    return [
        Sheet(name, [[cell(field) for field in line.split(",")] for line in text.splitlines()])
        for name, text in TABLES.items()
    ]
