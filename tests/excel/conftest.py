import pytest
import xlwings

from tests.support import engine
from tests.support.spreadsheet import running_office
from xlstruct.excel import analysing, native
from xlstruct.report import package

_SPARED = {
    "Diagrams",
    *("Structure", "Checks", "Displacements", "Extremes", "Envelope", "ReactionEnvelope"),
}


@pytest.fixture
def few_sheets(monkeypatch):
    """Results less some sheets that go the same way as the rest, since each is slow to place."""
    whole = package.package

    def fewer(study):
        return [sheet for sheet in whole(study) if sheet.name.removeprefix("XS_") not in _SPARED]

    for module in (package, analysing):
        monkeypatch.setattr(module, "package", fewer)


@pytest.fixture(scope="session")
def desktop(tmp_path_factory):
    with running_office(tmp_path_factory.mktemp("office")) as desktop:
        yield desktop


@pytest.fixture
def app(desktop, monkeypatch, tmp_path):
    """Afterwards, whatever the test did: the settings are as found, and nothing of ours is left."""
    app = engine.start(desktop)
    monkeypatch.setattr(xlwings.engines, "active", app.engine)
    monkeypatch.setattr(native, "IS_MAC", False)
    monkeypatch.setenv("HOME", str(tmp_path))
    yield app
    left = [(book.name.startswith("xlstruct-"), book.impl._links) for book in app.books]
    app.quit()
    assert left == [(False, [])] * len(left)
    assert (app.screen_updating, app.display_alerts, app.enable_events) == (True, True, True)
    assert app.status_bar is False
    assert app.api.AutoCorrect.AutoFillFormulasInLists is True
