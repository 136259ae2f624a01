"""The commands and the Python interface, as a user meets them."""

import subprocess
import sys

import openpyxl
import pandas
import pytest

import xlstruct
from tests.support.cases import load_case, with_settings, write_workbook
from xlstruct.api import is_stale
from xlstruct.api import results as results_module
from xlstruct.cli import main
from xlstruct.inputs import limits
from xlstruct.methods import METHODS
from xlstruct.report import package, stiffness

BEAM = load_case("traps/peak_moment_of_a_combination")["tables"]
FAULTY = load_case("refusals/two_faults_at_once")["tables"]


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        code = main(arguments)
        return code, *capsys.readouterr()

    return run


def test_the_installed_module_gives_its_version(tmp_path):
    arguments = [sys.executable, "-m", "xlstruct", "--version"]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["xlstruct", xlstruct.__version__]


def test_new_then_check_run_verify_and_pdf(command, tmp_path):
    book = tmp_path / "frame.xlsx"
    assert "portal-frame" in command("new")[1]
    assert command("new", "portal-frame", "frame.xlsx")[0] == 0
    fresh = book.read_bytes()
    assert command("new", "blank", "frame.xlsx")[0] == 2
    assert command("check", "frame.xlsx")[0] == 0
    assert book.read_bytes() == fresh
    code, said, _ = command("run", "frame.xlsx")
    assert code == 0 and "Greatest sagging moment" in said
    assert command("verify", "frame.xlsx")[0] == 0
    assert command("pdf", "frame.xlsx")[0] == 0
    assert book.with_suffix(".pdf").read_bytes().startswith(b"%PDF")


def test_verify_reports_results_that_no_longer_follow_from_the_input(command):
    write_workbook(BEAM, "beam.xlsx")
    command("run", "beam.xlsx")
    assert not is_stale("beam.xlsx")
    book = openpyxl.load_workbook("beam.xlsx")
    book["Loads"]["F2"] = 6
    book.save("beam.xlsx")
    assert is_stale("beam.xlsx")
    code, _, said = command("verify", "beam.xlsx")
    assert code == 1 and "differs from a fresh analysis" in said


@pytest.mark.parametrize("name", ["check", "run", "verify"])
def test_a_refusal_lists_every_fault_and_changes_nothing(name, command, tmp_path):
    before = write_workbook(FAULTY, tmp_path / "bad.xlsx").read_bytes()
    code, _, said = command(name, "bad.xlsx")
    assert code == 2 and "Sections!D2" in said and "Loads!F2" in said
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_a_failed_check_is_exit_1_with_the_results_written(command):
    write_workbook(with_settings(BEAM, Deflection_limit=1e5) | {"Combinations": []}, "beam.xlsx")
    code, _, said = command("run", "beam.xlsx")
    assert code == 1 and "Check failed: serviceability" in said
    summary = openpyxl.load_workbook("beam.xlsx", data_only=True)["Summary"]
    assert any("Check failed" in str(cell.value) for row in summary for cell in row)


def test_one_bad_file_in_a_folder_stops_no_other(command, tmp_path):
    (tmp_path / "in").mkdir()
    for name, tables in (("a", BEAM), ("b", FAULTY), ("c", BEAM)):
        write_workbook(tables, tmp_path / "in" / f"{name}.xlsx")
    (tmp_path / "in" / "~$a.xlsx").write_bytes(b"an owner file")
    code, said, problems = command("run", "in", "-o", "out")
    assert code == 2 and "2 ok, 1 refused" in said and "b.xlsx" in problems, problems
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.xlsx", "c.xlsx"]
    code, said, _ = command("verify", "out", "in/a.xlsx")
    assert code == 1 and "2 ok, 1 with differences" in said


def test_an_interrupt_leaves_the_file_whole(command, tmp_path, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    before = write_workbook(BEAM, tmp_path / "beam.xlsx").read_bytes()
    monkeypatch.setattr("os.replace", interrupt)
    assert command("run", "beam.xlsx")[0] == 130
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_a_large_model_leaves_stations_out_of_the_workbook_and_says_so(command, monkeypatch):
    monkeypatch.setattr(stiffness, "MOST_STATION_ROWS", 20)
    write_workbook(BEAM, "beam.xlsx")
    assert command("run", "beam.xlsx")[0] == 0
    book = openpyxl.load_workbook("beam.xlsx", data_only=True)
    assert not any("XS_Stations" in sheet.tables for sheet in book)
    assert any("Stations would pass" in str(cell.value) for row in book["Summary"] for cell in row)
    assert len(xlstruct.analyse("beam.xlsx")["Stations"]) > 20


def test_analyse_takes_rows_frames_or_a_path(tmp_path):
    def frame(rows):
        return pandas.DataFrame([dict(zip(rows[0], row, strict=False)) for row in rows[1:]])

    results = xlstruct.analyse(BEAM)
    reactions = results["Reactions"].set_index(["Case", "Node"])
    assert reactions.loc[("ULS", "B"), "Fy"] == pytest.approx(1.2 * 15 + 1.6 * 4 / 6)
    assert results["Reactions"].attrs["units"]["Mz"] == "kN·m"
    assert set(results) == {*METHODS["stiffness"].tables, "Checks"} - {"Slack"}
    for source in (
        {k: frame(v) for k, v in BEAM.items()},
        write_workbook(BEAM, tmp_path / "b.xlsx"),
    ):
        pandas.testing.assert_frame_equal(xlstruct.analyse(source)["Extremes"], results["Extremes"])
    with pytest.raises(KeyError, match="needs 'force' in the Analyses setting"):
        results["Redundants"]
    with pytest.raises(xlstruct.ModelError) as refusal:
        xlstruct.analyse(FAULTY)
    assert [(f.sheet, f.cell) for f in refusal.value.faults] == [
        ("Sections", "D2"),
        ("Loads", "F2"),
    ]


def test_a_frame_can_be_edited_and_a_long_one_holds_the_same_names(monkeypatch):
    results = xlstruct.analyse(BEAM)
    first, edited = results["Extremes"], results["Extremes"]
    edited.loc[0, "Mmax"] = -1.0
    monkeypatch.setattr(results_module, "_MOST_PLAIN_ROWS", 0)
    assert results["Extremes"].to_dict("list") == first.to_dict("list") != edited.to_dict("list")


def test_python_hears_of_warnings():
    limp = BEAM | {"Sections": [["Section", "E", "A", "I"], ["S", 2e8, 0.01, 6e-9]]}
    with pytest.warns(UserWarning, match="far more than is usual"):
        assert xlstruct.analyse(limp).warnings


def test_stations_have_two_rows_only_where_a_value_jumps():
    stations = xlstruct.analyse(with_settings(BEAM, Stations=4))["Stations"]
    by_case = {case: list(rows.x) for case, rows in stations.groupby("Case")}
    assert by_case == {"D": [0, 2, 4, 6], "L": [0, 1, 1, 2, 4, 6], "ULS": [0, 1, 1, 2, 4, 6]}
    assert list(stations.query("Case == 'L' and x == 1").V) == pytest.approx([10 / 3, -2 / 3])


def test_envelopes_take_forces_from_strength_and_deflection_from_service():
    combinations = [["Combination", "Limit state", "D"], ["Up", None, -1], ["Down", None, 2],
                    ["Huge", "service", 3]]  # fmt: skip
    tables = with_settings(BEAM, Deflection_unit="mm", Moment_unit="N·m")
    tables["Loads"] = tables["Loads"][:2]
    results = xlstruct.analyse(tables | {"Combinations": combinations})
    envelope = results["Envelope"].iloc[0]
    assert list(envelope[["Mmax case", "Mmin case", "Dmin case"]]) == ["Down", "Up", "Huge"]
    sag = 1e3 * 5 * 15 * 6**4 / (384 * 12000)
    assert list(envelope[["Mmax", "xMmax", "Dmin"]]) == pytest.approx([45e3, 3, -sag])
    at_a = results["ReactionEnvelope"].query("Node == 'A'").set_index("Limit state")
    assert list(at_a.loc["strength", ["Fymax", "Fymin"]]) == pytest.approx([30, -15])
    assert at_a.loc["service", "Fymax case"] == "Huge"


def test_a_captioned_block_on_a_sheet_of_its_own_is_read(tmp_path):
    cover = [["Job 12"], [], ["Settings"], ["Setting", "Value"], ["Force unit", "MN"]]
    book = write_workbook({"Cover": cover, **BEAM}, tmp_path / "beam.xlsx")
    with pytest.warns(UserWarning, match="E is"):
        assert xlstruct.analyse(book)["Reactions"].attrs["units"]["Fy"] == "MN"


def test_run_takes_a_pattern_and_a_folder_that_is_yet_to_be_made(command, tmp_path):
    write_workbook(BEAM, tmp_path / "beam [1].xlsx")
    assert command("run", "beam [*.xlsx", "-o", "out/")[0] == 0
    assert (tmp_path / "out" / "beam [1].xlsx").is_file()
    assert "no .xlsx or .xlsm workbook" in command("run", "frame*.xlsx")[2]
    assert "could not be made" in command("run", ".", "-o", "beam [1].xlsx/out/")[2]


def test_a_newcomer_is_shown_the_commands_and_the_likely_templates(command):
    assert "verify" in command()[2]
    complaint = command("new", "portal")[2]
    assert "portal-frame" in complaint and "roof-truss" not in complaint


@pytest.mark.parametrize(
    ("limit", "most", "words"),
    [
        ("MOST_RESULTS", 2, "Members, times cases and combinations, come to 3"),
        ("MOST_PIECES", 5, "between loads, times cases and combinations, come to 6"),
        ("MEMBERS_WRITTEN", 0, "1 members, and a workbook of results takes 0"),
        ("INPUT_CELLS_WRITTEN", 20, "cells of input, and a workbook of results takes 20"),
        ("MOST_CELLS", 100, "cells, and the limit is 100"),
    ],
)
def test_more_than_a_workbook_takes_is_refused(limit, most, words, command, tmp_path, monkeypatch):
    monkeypatch.setattr(package if hasattr(package, limit) else limits, limit, most)
    before = write_workbook(BEAM, tmp_path / "beam.xlsx").read_bytes()
    code, _, said = command("run", "beam.xlsx")
    assert code == 2 and words in said and "xlstruct.analyse" in said
    code, _, said = command("check", "beam.xlsx")
    assert code == 2 and words in said
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]
