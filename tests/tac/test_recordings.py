"""What the other tests take for the reference's behaviour is so. `--record` asks it afresh."""

import json

from tests.tac.reference import needs_reference, run_reference
from tests.tac.test_generated import RECORDED_SEEDS, RECORDING, observe_reference
from tests.tac.test_programs import DUMPS, PROGRAMS, input_of
from tests.tac.test_reader import ACCEPTED, FUSSY


@needs_reference
def test_the_recordings_are_the_references(request):
    observations = "".join(f"{json.dumps(observe_reference(seed))}\n" for seed in RECORDED_SEEDS)
    recordings = {RECORDING: observations.encode()}
    for path in PROGRAMS:
        flags = {".out": []} | ({".dump": [DUMPS[path.stem]]} if path.stem in DUMPS else {})
        for suffix in flags:
            ran = run_reference(path.read_bytes(), input_of(path), flags[suffix])
            assert (ran.returncode, ran.stderr) == (0, b"")
            recordings[path.with_suffix(suffix)] = ran.stdout
    for path, content in recordings.items():
        if request.config.getoption("--record"):
            path.write_bytes(content)
        assert path.read_bytes() == content, path
    files = FUSSY | ACCEPTED
    assert [case for case in files if run_reference(files[case]).stdout != b"1\n"] == list(FUSSY)
