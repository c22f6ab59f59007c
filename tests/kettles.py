"""A synthetic line that is small enough to check by hand."""

# Each of these is a worker's own time, and appears nowhere else.
HEALTH_DATA = ("4.37", "6.83")

TABLES = {
    "settings": "setting,value\nkind,line\nname,Kettles",
    "tasks": """task,name,time,predecessors,actions,force_pct,severe_posture_pct_wrist
a,Place base,4,,2,0,0
b,Press element,6,a,9,30,80
c,Fit switch,5,a,1,0,0
d,Close lid,3,b c,1,0,0
e,Box,6,d,1,0,0""",
    "workers": "worker,name\nK1,Kim\nK2,Lou\nK3,Max",
    "task_times": "task,K1,K2,K3\na,4.37,4,5\nb,6,7,-\nc,5,5,6\nd,3,3,3\ne,6,6.5,6.83",
}

# Station 1 takes 10.37 s, and is red.
PLAN = "station,worker,task\n1,K1,a\n1,K1,b\n2,K2,c\n3,K3,d\n3,K3,e"


def write_to(folder, **changes):
    """A change replaces a table's text, or with None leaves it out."""
    folder.mkdir(exist_ok=True)
    for name, text in (TABLES | changes).items():
        if text is not None:
            (folder / f"{name}.csv").write_text(text)
    return folder
