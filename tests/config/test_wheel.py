import shutil
import zipfile

from hatchling.builders.wheel import WheelBuilder

from rig.programs import ROOT, ergoplan
from rig.visitor import Visitor


def test_the_wheel_serves_the_demo_away_from_the_checkout(tmp_path):
    left_out = shutil.ignore_patterns(".venv", ".git", ".*_cache", "__pycache__", "*.mo")
    source = shutil.copytree(ROOT, tmp_path / "source", ignore=left_out)
    (wheel,) = WheelBuilder(str(source)).build(directory=str(tmp_path), versions=["standard"])
    shutil.rmtree(source)
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
        assert any(name.endswith("django.mo") for name in archive.namelist())
    (tmp_path / "site/config/resources/static/from-the-wheel.txt").write_text("yes")

    with ergoplan(tmp_path, "serve", "--demo", "--port", "0", PYTHONPATH="site") as server:
        visitor = Visitor(server.url).signed_in("planner")
        assert visitor.page("/static/from-the-wheel.txt") == "yes"
        assert "Ana Souza" in visitor.page("/plans/1/")
        assert "grid" in visitor.page("/static/css/grid.css")
