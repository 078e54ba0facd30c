"""manifest.json: what a reader needs to know to repeat a study, and to check that they have."""

import hashlib
import json
import platform
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from learnmedian._version import __version__
from learnmedian.learners.files import LearnerFile
from learnmedian.studies.design import Design
from learnmedian.studies.isolation import sha256_of
from learnmedian.studies.packing import file_of
from learnmedian.studies.results import Study

_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "scikit-learn")


def hashes_of(design: Design) -> dict[str, str]:
    """The SHA-256 of each of the user's files that a design names, by path, as they are now."""
    parts = [*(each.estimator for each in design.learners), *design.measures.values()]
    functions = [
        getattr(each, name, None) for each in parts for name in ("step_size", "after_step")
    ]
    paths = [file for each in design.subjects for file in each.files]
    paths += [file_of(each) for each in (*parts, *filter(callable, functions)) if each is not None]
    return sha256_of([each for each in paths if each]) | hashes_of_learners(design)


def hashes_of_learners(design: Design) -> dict[str, str]:
    """The SHA-256 of each learner's file, by path, as it was read. This opens no file."""
    return {e.path: hashlib.sha256(e.source).hexdigest() for e in design.files.values() if e.path}


def manifest_of(study: Study) -> bytes:
    """The contents of manifest.json."""
    design, scores = study.design, [s for run in study.scores.values() for s in run.values()]
    helpers = {path: digest for score in scores for path, digest in score.files.items()}
    manifest = {
        "learnmedian_manifest": 1,
        "versions": {"python": platform.python_version(), "learnmedian": __version__}
        | {n: version(n) for n in _LIBRARIES},
        "arguments": {
            "workloads": [each.name for each in design.subjects],
            "learners": {each.name: _described(each.estimator) for each in design.learners},
            "vary": design.vary,
            "settings": design.fixed,
            "k": sorted({case.settings.k for case in design.cases}),
            "measures": list(design.measures),
            "time_limit": design.time_limit,
            "switches": design.switches,
            "tables": {s.name: s.table.about.source.choices for s in design.subjects if s.table},
        },
        "seeds": design.seeds,
        "complete": study.is_complete,
        "runs": {"finished": len(study.scores), "planned": len(design.cases) * len(design.seeds)},
        "sha256": dict(sorted((helpers | dict(study.hashes)).items())),
    }
    return json.dumps(manifest, indent=1, default=_described).encode() + b"\n"


def is_manifest(path: Path) -> bool:
    """Whether this file is a study's manifest. Other programs use the same name."""
    with suppress(OSError):
        return b'"learnmedian_manifest"' in path.read_bytes()[:100]
    return False


def _described(value: object) -> str:
    if isinstance(value, LearnerFile):
        return value.address
    return "built in" if value is None else str(getattr(value, "__qualname__", "")) or repr(value)
