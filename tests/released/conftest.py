import shutil

import pytest

from tests.released.releases import RELEASES


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture
def among_files(release, flowmodels, tmp_path, monkeypatch):
    """The command line, run in a copy of the release's stored files."""
    monkeypatch.chdir(shutil.copytree(release / "files", tmp_path / "files"))
    return flowmodels
