"""A synthetic plant with assessments of its posts and a skills matrix, and no capacities."""

from tests.workshop import MONDAY

TABLES = {
    "settings": f"setting,value\nkind,rotation\nstart_date,{MONDAY}\ndays,1\nintervals_per_shift,2",
    "shifts": "shift,start,end\nEarly,06:00,14:00",
    "posts": """post,name,back,wrist,reba,eaws,vibration,trigger_pct
GRIND,Grinding,amber,red,5,30,6,50
LIFT,Lifting,red,green,11,70,,
CHECK,Checking,green,green,2,10,,""",
    "staffing": "post,Early\nGRIND,1\nLIFT,1\nCHECK,1",
    "workers": "worker,name\nA,Ana\nB,Bo\nC,Cy\nT,Tia",
    "skills": "worker,GRIND,LIFT\nA,3,4\nB,X,2\nC,,3\nT,1,0",
}
_POSTS = {"A": ("LIFT", "LIFT"), "B": ("GRIND", "GRIND"), "C": ("CHECK", "CHECK"), "T": ("", "")}
PLAN = "worker,day,shift,interval,post\n" + "\n".join(
    f"{worker},1,Early,{interval},{post}"
    for worker, posts in _POSTS.items()
    for interval, post in enumerate(posts, 1)
)
