"""Build and install as users do. `make test-packaging` runs these."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fasref_fast as fas

pytestmark = pytest.mark.packaging
ROOT = Path(__file__).parents[2]
NEWEST = os.environ.get("NEWEST_PYTHON", "3.15")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def sdist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sdist")
    run("git", "clone", ROOT, folder / "clone")
    run(sys.executable, "-m", "build", "--sdist", "--outdir", folder, folder / "clone")
    return next(folder.glob("*.tar.gz"))


def environment(version, folder):
    python = shutil.which(f"python{version}")
    if not python or subprocess.run([python, "-V"], capture_output=True).returncode:
        if not shutil.which("micromamba"):
            pytest.skip(f"neither python{version} nor micromamba is on the PATH")
        where = "--prefix", folder / "python", "-c", "conda-forge"
        run("micromamba", "create", "--yes", "--quiet", *where, f"python={version}")
        python = folder / "python/bin/python"
    run(python, "-m", "venv", folder / "env")
    return folder / "env/bin"


def check_the_main_job(programs, folder):
    graph = fas.generators.random_digraph(2000, 12_000, seed=1)
    fas.write_graph(graph, folder / "graph.txt.gz")
    found = json.loads(run(programs / "fasref", "fas", "graph.txt.gz", "--json", cwd=folder).stdout)
    assert fas.is_feedback_arc_set(graph, found["arc_ids"])
    assert found["cost"] < fas.pagerank_fas(graph).cost
    return found


@pytest.mark.parametrize("version", ["3.11", NEWEST])
def test_a_wheel_from_the_sdist(version, sdist, tmp_path):
    programs = environment(version, tmp_path)
    run(programs / "pip", "wheel", "--no-deps", "--no-cache-dir", "--wheel-dir", tmp_path, sdist)
    run(programs / "pip", "install", *tmp_path.glob("*.whl"))
    check_the_main_job(programs, tmp_path)


@pytest.mark.parametrize("version", ["3.11", NEWEST])
def test_an_install_from_git(version, tmp_path):
    programs = environment(version, tmp_path)
    run(programs / "pip", "install", f"git+{ROOT.as_uri()}")
    check_the_main_job(programs, tmp_path)


def test_a_build_without_openmp_warns_and_gives_the_same_results(sdist, tmp_path):
    programs = environment("{}.{}".format(*sys.version_info), tmp_path)
    install = programs / "pip", "install", "--verbose", "--no-cache-dir", sdist
    built = run(*install, env=os.environ | {"FASREF_OPENMP": "0"})
    assert "building without OpenMP" in built.stdout + built.stderr
    assert "without OpenMP" in run(programs / "fasref", "--version").stdout
    serial = check_the_main_job(programs, tmp_path)
    assert (
        serial["arc_ids"] == fas.feedback_arc_set(fas.read_graph(tmp_path / "graph.txt.gz")).arc_ids
    )
    for job in ("centrality --measure betweenness", "curveball --seed 1 --rounds 9"):
        arguments = [*job.split(), tmp_path / "graph.txt.gz"]
        threaded = run(sys.executable, "-m", "fasref_fast", *arguments).stdout
        assert run(programs / "fasref", *arguments).stdout == threaded


def test_without_a_compiler_the_reference_installs(sdist, tmp_path):
    programs = environment("{}.{}".format(*sys.version_info), tmp_path)
    missing = os.environ | {"CC": "no-such-compiler", "CXX": "no-such-compiler"}
    built = run(programs / "pip", "install", "--verbose", "--no-cache-dir", sdist, env=missing)
    assert "no C++ compiler" in built.stdout + built.stderr
    job = "import fasref; print(fasref.exact_fas([(0, 1), (1, 0)]).cost)"
    assert run(programs / "python", "-c", job, cwd=tmp_path).stdout == "1.0\n"
    done = run(programs / "fasref", "rank", ROOT / "examples/league.csv", "-q", cwd=tmp_path)
    assert "proven fewest" in done.stdout and done.stderr.count("\n") == 1
    fast = [programs / "python", "-c", "import fasref_fast"]
    assert (
        "Install GCC or Clang"
        in subprocess.run(fast, capture_output=True, text=True, cwd=tmp_path).stderr
    )


def test_microsofts_compiler_is_told_what_to_do(sdist, tmp_path):
    """Only setuptools' choice of it is real: the compiler itself is never started."""
    shutil.unpack_archive(sdist, tmp_path)
    build = sys.executable, "setup.py", "build_ext", "--compiler=msvc"
    said = run(*build, cwd=next(tmp_path.glob("fasref-*"))).stderr
    assert "Microsoft's compiler cannot build the kernels" in said and "windows-wheel" in said


def test_a_failed_compilation_is_an_error(sdist, tmp_path):
    programs = environment("{}.{}".format(*sys.version_info), tmp_path)
    broken = os.environ | {"CPPFLAGS": "-include no-such-header.h"}
    install = [programs / "pip", "install", "--no-cache-dir", sdist]
    assert subprocess.run(install, env=broken, capture_output=True).returncode
