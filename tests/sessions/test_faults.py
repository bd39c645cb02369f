import json

from edps import __version__
from sessions.faults import fault_counts, mixed_versions, own_warnings
from sessions.read import open_session
from tests.recordings import FORMAT_1, record


def test_faults_are_worded_for_one_drive_and_for_several(tmp_path):
    session = record(tmp_path, max_time_s=1)
    fault = {"time_s": 1, "distance_m": 1, "type": "disk_fault"}
    (tmp_path / "events.jsonl").write_text(json.dumps(fault) + "\n")
    assert fault_counts([session, session]) == ["2 sessions had a disk fault."]
    session.meta["complete"] = False
    assert own_warnings(session) == ["The drive is incomplete.", "The drive had a disk fault."]


def test_mixed_versions_are_named(tmp_path):
    old, new = open_session(FORMAT_1), record(tmp_path, max_time_s=1)
    assert mixed_versions([old.version] * 2) == []
    assert f"are mixed: 1.0.0, {__version__}." in mixed_versions([new.version, old.version])[0]
