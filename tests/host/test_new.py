"""`gust new`, `gust types` and `west gust`."""

import os
import shutil
import subprocess

import pytest
from project import project_fixture  # noqa: F401

TEMPLATES = ["blinky", "ble", "ocf", "websocket"]


@pytest.mark.parametrize("template", TEMPLATES)
def test_a_new_application_runs_and_passes_its_tests(project, target, template, request):
    if template == "ocf":
        request.getfixturevalue("namespace")
    assert project.gust("new", "my app", "--template", template).returncode == 0
    folder = project.folder / "my app"
    for name in ["west.yml", "prj.conf", "tsconfig.json", ".gitignore", "types/gust/core.d.ts"]:
        assert "@PRO" not in (folder / name).read_text()
    assert "project(my_app)" in project.read("my app/CMakeLists.txt")

    if not target.is_firmware:
        ran = project.gust("run", "--for=200ms", "src/main.js", "0", cwd="my app")
        assert (ran.returncode, ran.stderr) == (0, "")
        assert ran.stdout
    image = ["--image", target.program] if target.is_firmware else []
    tested = project.gust("test", *image, cwd="my app")
    assert tested.returncode == 0, tested.stdout
    assert "  ok    " in tested.stdout

    # The script is plain, so firmware builds with no gust command; and its options are all on.
    built = project.gust("build", "-o", "-", "--kconfig", "needed.conf", cwd="my app")
    assert built.stdout == project.read("my app/src/main.js")
    needed = {line for line in project.read("my app/needed.conf").split() if line.endswith("=y")}
    assert needed - {"CONFIG_GUST_GPIO=y"} <= set(project.read("my app/prj.conf").split())


@pytest.mark.parametrize(
    "obstacle", ["app/prj.conf", "app/types/gust/gpio.d.ts", "app/test", "app"]
)
def test_it_never_overwrites(project, obstacle):
    project.write({obstacle: "mine"})
    before = sorted(project.folder.rglob("*"))
    result = project.gust("new", "app")
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert sorted(project.folder.rglob("*")) == before
    assert project.read(obstacle) == "mine"


def test_other_files_may_be_there(project):
    project.write({"notes.txt": "mine"})
    assert project.gust("new", ".").returncode == 0
    assert project.read("notes.txt") == "mine"


@pytest.mark.parametrize("option", ["--board=a)\nb", "--board=", "--template=rocket"])
def test_a_bad_option_gets_one_line(project, option):
    result = project.gust("new", "app", option)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert not (project.folder / "app").exists()


def test_types_replaces_only_its_own_files(project):
    project.gust("new", ".")
    fresh = project.read("types/gust/gpio.d.ts")
    project.write({"types/gust/gpio.d.ts": fresh.splitlines()[0]})
    assert project.gust("types").returncode == 0
    assert project.read("types/gust/gpio.d.ts") == fresh
    project.write({"types/gust/gpio.d.ts": "mine"})
    assert project.gust("types").returncode == 1
    assert project.read("types/gust/gpio.d.ts") == "mine"


def test_types_removes_what_an_earlier_release_wrote_under_other_names(project):
    project.gust("new", ".")
    notice = project.read("types/gust/gpio.d.ts").splitlines()[0]
    project.write({"types/gust/io.d.ts": f"{notice}\n...", "types/gust/mine.d.ts": "mine"})
    assert project.gust("types").returncode == 0
    assert not (project.folder / "types/gust/io.d.ts").exists()
    assert project.read("types/gust/mine.d.ts") == "mine"


def test_another_board_gets_all_of_the_same_zephyr(project, root):
    manifest = pytest.importorskip("west.manifest", reason="this needs west")
    url = 'https://example.org/a "b": #c'
    project.gust("new", "app", "--board=rpi_pico", "--gust-url", url, "--gust-revision=1.10")
    assert "set(BOARD rpi_pico)" in project.read("app/CMakeLists.txt")

    def projects(path):
        flags = manifest.ImportFlag.IGNORE
        found = manifest.Manifest.from_data(path.read_text(), import_flags=flags).projects
        return {it.name: (it.url, it.revision) for it in found}

    written = projects(project.folder / "app/west.yml")
    assert written["gust"] == (url, "1.10")
    assert written["zephyr"] == projects(root / "west.yml")["zephyr"]


def test_west_gust_new_takes_gust_from_the_workspace(project, root):
    if not shutil.which("west"):
        pytest.skip("this needs west")
    shutil.copytree(root / "zephyr/scripts", project.folder / "gust/zephyr/scripts")
    project.write(
        {
            ".west/config": "[manifest]\npath = top\n",
            "top/west.yml": "manifest:\n  projects:\n    - name: gust\n      revision: v9\n"
            "      url: https://example.org/gust\n"
            "      west-commands: zephyr/scripts/west-commands.yml\n",
        }
    )

    def west(*arguments):
        environment = os.environ | {"GUST_COMMAND": project.command}
        environment.pop("ZEPHYR_BASE", None)
        command = ["west", "gust", *arguments]
        return subprocess.run(command, cwd=project.folder, env=environment, check=False).returncode

    assert west("new", "app", "--board", "frdm_k64f") == 0
    assert '"https://example.org/gust"\n      revision: "v9"' in project.read("app/west.yml")
    assert west("new", "app") == 1
