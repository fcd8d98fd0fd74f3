"""What a release read in a drawn suite, table or file of answers is read the same, unless the release misread it.

Each `readings.json` has a digest of the input and of the reading for every seed that its release read. It was made with
that release, and is never made again:

python -P tests/support/drawn_inputs.py 0 600 > readings.json
"""

import json
from functools import cache
from pathlib import Path

from support.drawn_inputs import digest, files_of, reading_of

CORRECTED = {
    "release1": {
        "a flag for the direction was ignored, which the second release reads": [70, 96, 200, 211, 290, 310, 471, 546],
        "iterations under another name were ignored, which the second release reads": [423],
        "a row with the label `Total` and the sums was a problem": [126, 540],
        "`R_E` was the radius of the electron": [117, 192, 442],
        "a hertz was 1 rad/s": [247],
    },
    "release2": {
        "a last problem was dropped": [61, 65, 155, 175, 211, 271, 286, 300, 310, 371, 376, 445, 460, 481, 550, 596],
        "a last refusal was dropped": [143, 368, 478, 558],
        "a guess is now a question": [44, 244, 289, 329, 389],
    },
}


def test_only_wrong_readings_have_changed(tmp_path):
    today = cache(lambda seed: digest(reading_of(seed, tmp_path)))
    for release, corrected in CORRECTED.items():
        frozen = json.loads((Path(__file__).with_name(release) / "readings.json").read_text())
        changed = set()
        for seed, digests in frozen.items():
            files, reading = digests.split()
            assert digest(files_of(int(seed))) == files, "the inputs are no longer those that the release read"
            if today(int(seed)) != reading:
                changed.add(int(seed))
        assert changed == {seed for seeds in corrected.values() for seed in seeds}, release
