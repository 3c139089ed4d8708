import json
import os
import signal
import subprocess
import sys

import pytest

import routingmo
from routingmo.cli.main import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch, instances):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "town.dat").write_bytes((instances / "town.dat").read_bytes())

    def command(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return command


def test_solve_marks_three_plans_and_check_accepts_them(run):
    status, out, _ = run("solve town.dat --algorithm nsga2 --iterations 20 --out front.json")
    assert status == 0 and "+0.00%  cheapest" in out and "fastest" in out and "compromise" in out
    assert run("check town.dat front.json")[0] == 0


def test_solve_says_when_one_plan_is_best_at_everything(run):
    assert (
        "one plan is best at cost and makespan"
        in run("solve town.dat --vehicles 1 --capacity inf --iterations 9000")[1]
    )


def test_check_applies_the_limits_of_the_run_and_fails_on_a_wrong_value(run, tmp_path):
    run("solve town.dat --iterations 2 --capacity 2000 --depot 3 --out front.json")
    status, _, err = run("check town.dat front.json")
    assert status == 0 and "the front's capacity (2000)" in err
    assert run("check town.dat front.json --capacity 100")[0] == 1
    front = json.loads((tmp_path / "front.json").read_text())
    front["plans"][0]["values"]["cost"] -= 1
    (tmp_path / "front.json").write_text(json.dumps(front))
    status, out, _ = run("check town.dat front.json")
    assert status == 1 and "plan 1: cost is" in out


@pytest.mark.parametrize(("kind", "name"), [("streets", "town.dat"), ("turns", "town-turns.dat")])
def test_the_sample_instances_are_what_generate_makes(run, tmp_path, instances, kind, name):
    assert run(f"generate {kind} --out made.dat")[0] == 0
    assert (tmp_path / "made.dat").read_text() == (instances / name).read_text()
    assert "85: 6 on nodes, 61 on edges, 18 on arcs" in run("info made.dat")[1]


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("solve absent.dat", 2, "absent.dat: cannot be read"),
        ("solve town.dat --out nowhere/front.json", 2, "its folder does not exist"),
        ("solve town.dat --out town.dat", 2, "overwrite the input"),
        ("solve town.dat --depot 999", 2, "not a node"),
        ("solve town.dat --seconds -1", 2, "seconds must be zero or more"),
        ("solve town.dat --vehicles 2", 1, "at least 5 vehicles"),
        ("info town.dat --shift 10", 1, "more tasks cannot be served"),
        ("check town.dat town.dat", 2, "expected a saved front"),
        ("generate streets --size 1 --out x", 2, "4 or more"),
    ],
)
def test_failures_have_a_message_and_a_status(run, line, status, message):
    outcome = run(line)
    assert outcome[0] == status and message in outcome[2]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_terminal_shows_progress_and_a_signal_saves_the_front(tmp_path, instances, stop):
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    command = [sys.executable, "-m", "routingmo", "solve", instances / "town.dat", "--seconds", "600"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
    ) as process:
        os.close(terminal)
        shown = b""
        while b"best" not in shown:
            shown += os.read(screen, 1000)
        assert shown.index(b"reading the file") < shown.index(b"finding distances") < shown.index(b"best")
        process.send_signal(stop)
        assert process.wait(60) == 130
    os.close(screen)
    front = routingmo.Front.load(tmp_path / "routingmo-interrupted.json")
    assert routingmo.check(routingmo.read(instances / "town.dat"), front) == []


def test_help_does_not_load_numpy(tmp_path):
    code = "import sys, routingmo.cli.main; assert 'numpy' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 0


def test_compare_measures_fronts_and_draws_their_names_as_they_are(run, tmp_path):
    run("solve town.dat --iterations 20000 --out _a$^$.json")
    run("solve town.dat --objectives makespan,cost --algorithm nsga2 --iterations 0 --out b.json")
    status, out, _ = run("compare _a$^$.json b.json --plot fronts.svg")
    assert status == 0 and ["coverage", "of", "2", "100.0%", "-"] in [line.split() for line in out.splitlines()]
    assert "_a$^$.json" in (tmp_path / "fronts.svg").read_text()
    assert "each plan's speed" in run("compare b.json --objectives cost,speed")[2]
    assert "same number of objectives" in run("compare b.json --reference 1,2,3")[2]
    assert "must end in" in run("compare b.json --plot fronts.json")[2]


def test_a_generated_week_is_solved_shown_by_day_and_converted(run, tmp_path):
    assert run("generate week --base town.dat --out week.json")[0] == 0
    status, out, _ = run("solve week.json --iterations 2000 --out front.json")
    assert status == 0 and "Plan 1 by day:" in out and run("check week.json front.json")[0] == 0
    assert "7, in a cycle, idle on 6, 7" in run("info week.json")[1]
    assert run("convert week.json --vehicles 9 --out nine.json")[0] == 0
    assert routingmo.read(tmp_path / "nine.json") == routingmo.read(tmp_path / "week.json").replace(vehicles=9)


def test_a_generated_patrol_is_solved_checked_compared_drawn_and_animated(run, tmp_path):
    from PIL import Image

    assert run("generate patrol --type 2 --size 9 --out patrol.txt")[0] == 0
    assert "72, " in run("info patrol.txt")[1]
    status, out, _ = run("solve patrol.txt --vehicles 2 --iterations 9000 --out front.json")
    assert status == 0 and "0.00%  richest" in out and "widest" in out and run("check patrol.txt front.json")[0] == 0
    run("solve patrol.txt --vehicles 2 --iterations 0 --out start.json")
    assert ["coverage", "of", "2", "100.0%", "-"] in map(
        str.split, run("compare front.json start.json")[1].splitlines()
    )
    assert run("export front.json --plan widest --out plan.png")[0] == run("export front.json --out plan.gif")[0] == 0
    with Image.open(tmp_path / "plan.gif") as film, Image.open(tmp_path / "plan.png") as picture:
        assert (film.n_frames, picture.format) == (60, "PNG")
    assert "routingmo: one vehicle has no dispersion" in run("solve patrol.txt --vehicles 1 --iterations 9")[2]
    assert "no capacity" in run("solve patrol.txt --capacity 3")[2]
    assert "no algorithm 'nsga2' for a patrol" in run("solve patrol.txt --algorithm nsga2")[2]
    (tmp_path / "patrol.txt").unlink()
    assert "give it with --input" in run("export front.json --out plan.png")[2]


def test_the_crews_keep_the_streets_of_the_chosen_plan(run):
    def crews(plan):
        return {frozenset(stop.task for stop in route.stops) for route in plan.routes}

    run("solve town.dat --iterations 2000 --out old.json")
    again = "solve town.dat --start old.json --keep-vehicles --iterations 9 --out new.json"
    assert "the compromise (plan" in run(again)[2]
    assert run(f"{again} --plan 1")[0] == 0
    assert crews(routingmo.Front.load("new.json").pick()) == crews(routingmo.Front.load("old.json").pick(1))
    assert run("solve town.dat --plan 1")[0] == 2


def test_check_tells_of_every_limit_that_is_not_the_files(run):
    run("solve town.dat --iterations 0 --open-routes --unload 3 --out front.json")
    err = run("check town.dat front.json")[2]
    assert "open_routes (True)" in err and "unload_sites (3), not the file's (none)" in err


def test_check_reads_a_pipe_and_fails_even_if_nobody_reads_why(run, tmp_path):
    run("solve town.dat --iterations 0 --out front.json")
    unread, output = os.pipe()
    os.close(unread)
    command = [sys.executable, "-m", "routingmo", "check", "town.dat", "/dev/stdin", "--capacity", "100"]
    done = subprocess.run(command, input=(tmp_path / "front.json").read_bytes(), stdout=output, stderr=subprocess.PIPE)
    os.close(output)
    assert (done.returncode, done.stderr) == (1, b"")


def test_no_file_is_written_in_a_format_that_would_mislead(run):
    assert "nothing with --base" in run("generate week --base town.dat --size 9 --out week.json")[2]
    run("solve week.json --iterations 0 --out front.json")
    assert "cannot hold days" in run("export front.json --out week.sol")[2]
    assert run("generate town --out town.json")[0] == 2


def test_times_of_day_beside_a_task_are_no_nodes(run, tmp_path):
    (tmp_path / "today.csv").write_text("vehicle,task,start,end\nA,1,07:00,07:05\n")
    assert "where there is no task" not in run("check town.dat today.csv")[1]


def test_check_reads_its_input_once_and_so_names_other_limits_for_a_pipe_too(run):
    assert run("solve town.dat --capacity 9999 --iterations 50 --threads 1 --out front.json")[0] == 0
    with open("town.dat", "rb") as town:
        command = [sys.executable, "-m", "routingmo", "check", "/dev/stdin", "front.json"]
        done = subprocess.run(command, input=town.read(), capture_output=True, timeout=60)
    assert done.returncode == 0 and b"checking with the front's capacity (9999), not the file's" in done.stderr
