from rig.programs import ROOT

MARBLE = ROOT / "examples" / "marble-plant"
DEPOT = ROOT / "examples" / "fuel-depot"
SEAT_LINE = ROOT / "examples" / "seat-line"
SEVEN_TASKS = ROOT / "examples" / "seven-task-line"
FOOTWEAR = ROOT / "examples" / "footwear-lots"
PACKING = ROOT / "examples" / "packing-plant"
