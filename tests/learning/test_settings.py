"""`Settings` refuses what is out of range, by the name of the argument."""

import pytest

import ggtlib as ggt
from ggtlib.learning import Settings


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"loss": "logistics"}, "unknown loss 'logistics'; did you mean 'logistic'"),
        ({"gamma": 0}, "^gamma must be positive"),
        ({"cap": -1}, "^cap must be positive"),
        ({"replay": 1.5}, "^replay must be a whole number"),
        ({"seed": -1}, "^seed must be a whole number"),
        ({"offline_share": 1}, "^offline_share must lie between 0 and 1"),
        ({"method": "nids"}, "unknown method 'nids'"),
        ({"objective": "speed"}, "unknown objective"),
        ({"smoothness": "worst"}, "unknown smoothness"),
        ({"intercept": "no"}, "^intercept must be True, False or None"),
        ({"regret": None}, "^regret must be True or False"),
        ({"method": ggt.variant("d-nids", ggt.read_network("ring:4"), 0.1), "eta": 0.1}, "so leave out eta$"),
    ],
)
def test_a_bad_setting_is_named(arguments, cause):
    with pytest.raises(ValueError, match=cause) as refusal:
        Settings(**({"loss": "logistic"} | arguments))
    assert "--" not in str(refusal.value)
