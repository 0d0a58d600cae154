import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from rwf_core.studies.design.family import STARTS, Design
from rwf_core.studies.design.scores import MEASURES, Rules, score
from rwf_core.studies.design.script import script
from rwf_core.studies.design.trials import replay

DESIGNS = st.builds(
    Design,
    power=st.sampled_from([1, 0.5, 1.3, 2]),
    step=st.sampled_from([0.3, 0.8, 3]),
    momentum=st.sampled_from([0, 0.35]),
    batch=st.sampled_from([0, 24]),
    gamma=st.sampled_from([0, 0.7]),
    beta=st.sampled_from([0, 0.3]),
    misfit=st.sampled_from([0, 4]),
    start=st.sampled_from(list(STARTS)),
)


@settings(max_examples=16, deadline=None, derandomize=True)
@given(DESIGNS, st.sampled_from(list(MEASURES)), st.sampled_from(["real", "complex"]))
def test_the_shown_code_repeats_the_cards_run_to_the_last_digit(design, measure, model):
    behind = score(design, measure, Rules(model, trials=1, max_passes=45, seed=4)).behind
    scope = {"print": lambda *_: None}
    exec(script(design, behind.trial), scope)
    result = scope["result"]
    assert (result.status, result.passes) == (behind.status, behind.passes)
    np.testing.assert_array_equal(result.errors, replay(design, behind.trial).errors)
    np.testing.assert_allclose(result.errors[-1], behind.error, rtol=1e-4)
