import subprocess
import sys
import sysconfig
import venv

from instances import ROOT


def test_a_built_wheel_gives_a_working_command_outside_the_checkout(tmp_path):
    def call(*command):
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout

    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT)
    venv.create(tmp_path / "env")
    python = tmp_path / "env" / "bin" / "python"
    call(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index", *tmp_path.glob("*.whl"))
    # The dependencies are borrowed. A path added this way does not bring the checkout's editable install along.
    site = next((tmp_path / "env").glob("lib/python*/site-packages"))
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert str(site) in call(python, "-c", "import exact; print(exact.__file__)")
    assert "proved" in call(python.with_name("tracebandit"), "verify", "lem:10_20", "--report", "report.html")
    assert ".badge" in (tmp_path / "report.html").read_text()
