"""Each option is declared once, and is then the same thing everywhere."""

import inspect
from dataclasses import asdict

import pytest

from learnmedian import OnlineKMedian, read_table
from learnmedian.cli.flags import given_options, parser
from learnmedian.core.options import OPTIONS, Options
from learnmedian.tables.options import ARGUMENTS, FileOptions, ReadOptions

OTHER = {
    "objective": "total",
    "move_cost": 2.5,
    "period": None,
    "step_size": 3.0,
    "cap": True,
    "thresholds": "proved",
    "fill": "none",
    "max_candidates": 200,
    "regularizer": "squared",
    "forgetting": 0.5,
}


def test_every_option_goes_through_a_flag_and_through_text():
    assert OTHER.keys() == OPTIONS.keys() and given_options(parser().parse_args(["run", "x"])) == {}
    flags = "--objective total --move-cost 2.5 --period none --step-size 3 --cap --fill none"
    flags += " --thresholds proved --max-candidates 200 --regularizer squared --forgetting 0.5"
    assert given_options(parser().parse_args(["run", "x", *flags.split()])) == OTHER
    for name, (parameter, *_) in OPTIONS.items():
        for value in (parameter.default, OTHER[name]):
            assert parameter.name == name and parameter.parse(parameter.to_text(value)) == value


@pytest.mark.parametrize("name", OPTIONS)
@pytest.mark.parametrize("value", ["what", -1, [1, 2]])
def test_every_option_is_checked_by_name(name, value):
    with pytest.raises(ValueError, match=f"^{name} must be"):
        Options(**{name: value}).check(3)


def test_the_estimator_has_the_same_options_and_defaults():
    expected = {name: value for name, value in asdict(Options()).items() if name != "regularizer"}
    assert OnlineKMedian().get_params().items() >= expected.items()


def test_read_table_has_the_declared_arguments_and_defaults():
    _source, *parameters, _progress = inspect.signature(read_table).parameters.values()
    declared = ReadOptions()._asdict() | FileOptions()._asdict()
    assert {each.name: each.default for each in parameters} == declared
    assert declared.keys() == ARGUMENTS.keys()
