"""The command without its kernels, and with what Windows does differently."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
NO_KERNELS = "import sys; sys.modules['fasref_fast.native'] = None\n"
SCRIPT = "import sys, _fasref_script; sys.exit(_fasref_script.main())"
README = (ROOT / "README.md").read_text("utf-8")


def python(program, *arguments, **settings):
    command = [sys.executable, "-P", "-c", program, *arguments]
    return subprocess.run(command, capture_output=True, env=os.environ | settings)


@pytest.mark.parametrize(
    "line", re.findall(r"^(?:\$ )?fasref ((?:fas|imports|rank) [^#\n]*)", README, re.M)
)
def test_without_kernels_the_readme_gives_the_same(line, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    fast, plain = (python(start + SCRIPT, *shlex.split(line)) for start in ("", NO_KERNELS))
    warning, *rest = plain.stderr.splitlines()
    assert (plain.returncode, plain.stdout, rest) == (0, fast.stdout, fast.stderr.splitlines())
    assert b"pure Python" in warning and b"to get them" in warning


def test_the_version_tells_which_kernels_run():
    assert b"0.2.0 (compiled kernels" in python(SCRIPT, "--version").stdout
    assert b"0.2.0 (pure Python" in python(NO_KERNELS + SCRIPT, "--version").stdout
    assert b"Install GCC or Clang" in python(NO_KERNELS + "import fasref_fast").stderr


def test_without_kernels_networkx_runs_its_own():
    job = "import networkx as nx; print(nx.betweenness_centrality(nx.complete_graph(20))[0])"
    done = python(NO_KERNELS + job, NETWORKX_BACKEND_PRIORITY="fasref")
    assert (done.stdout.strip(), done.stderr) == (b"0.0", b"")


@pytest.mark.parametrize("code_page", ["cp1252", "cp437"])
def test_a_pipe_gets_utf8_and_line_feeds_in_any_code_page(code_page, tmp_path):
    (file := tmp_path / "東京 é.csv").write_bytes("winner,loser\r\n東京,Zoë\r\n".encode())
    done = python(SCRIPT, "rank", str(file), "--to", "csv", PYTHONIOENCODING=code_page)
    assert done.stdout.decode().endswith("\n1,東京,1,0,0\n2,Zoë,0,1,0\n")
    on_console = "import sys; sys.stdout.isatty = lambda: True\n" + SCRIPT
    shown = python(on_console, "rank", str(file), PYTHONIOENCODING=code_page).stdout
    assert "\\u6771" in shown.decode(code_page) and "Zoë" in shown.decode(code_page)


def test_a_reader_that_has_gone_is_no_error(tmp_path):
    (file := tmp_path / "g.txt").write_text("".join(f"{n} {n + 1}\n" for n in range(50_000)))
    command = [sys.executable, "-P", "-c", SCRIPT, "fas", file, "-q", "--show", "order"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.skipif(os.name != "nt", reason="only Windows replaces no open file")
def test_an_open_file_is_named_and_stays(command_line):
    Path("out.csv").write_text("old")
    with open("out.csv"):
        err = command_line("fas g.txt -o out.csv", {"g.txt": "a b\nb a\n"}, status=2).err
    assert "out.csv: it is open in another program" in err
    assert Path("out.csv").read_text() == "old" and sorted(os.listdir()) == ["g.txt", "out.csv"]


def test_a_pattern_may_be_the_systems_own_path(fas):
    graph = fas.import_graph(ROOT / "examples/shop", exclude=os.path.join("shop", "mail.py"))
    assert "shop.mail" not in graph.nodes and "shop.cart" in graph.nodes
