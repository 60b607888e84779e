import json
import math

import numpy as np
from skbio.alignment import AlignPath

import skbio_ilp
from skbio_ilp.report.document import json_document, path_fields


def test_the_document_is_strict_json_with_its_versions():
    content = {"bound": math.inf, "sizes": np.arange(2), "event": skbio_ilp.Loss(1, 2)}
    assert json.loads(json_document("duploss", {"pair": ('"a"', "é")}, content)) == {
        "format_version": 1,
        "version": skbio_ilp.__version__,
        "command": "duploss",
        "options": {"pair": ['"a"', "é"]},
        "bound": None,
        "sizes": [0, 1],
        "event": {"kind": "loss", "start": 1, "stop": 2},
    }


def test_scikit_bio_rebuilds_the_path():
    gaps = np.repeat(np.random.default_rng(0).random((20, 11)) < 0.3, 2, axis=0)
    document = json.loads(json_document("align", {}, {"path": path_fields(gaps.tolist(), 11)}))
    assert np.array_equal(AlignPath(**document["path"]).to_bits(), gaps.T)
